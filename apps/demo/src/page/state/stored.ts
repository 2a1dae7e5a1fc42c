import { useLayoutEffect, useState } from 'preact/hooks';

type Storage = 'localStorage' | 'sessionStorage';

export function readStored<T>(storage: Storage, key: string): T | undefined {
  try {
    return JSON.parse(window[storage].getItem(key) ?? '');
  } catch {
    return undefined;
  }
}

/** In order. */
export function storedKeys(storage: Storage, prefix: string): string[] {
  try {
    return Object.keys(window[storage])
      .filter((key) => key.startsWith(prefix))
      .sort();
  } catch {
    return [];
  }
}

/** Removes the value if there is none. False where the browser forbids storage, or has no room. */
export function writeStored(storage: Storage, key: string, value: unknown): boolean {
  try {
    if (value === undefined) window[storage].removeItem(key);
    else window[storage].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** State that survives a reload. Where the browser forbids storage, it is ordinary state. */
export function useStored<T extends object>(
  storage: Storage,
  key: string,
  initial: T,
  upgrade = (stored: Partial<T>): Partial<T> => stored,
): [T, (change: Partial<T>) => void] {
  const [value, setValue] = useState<T>(() => {
    const stored = readStored<Partial<T>>(storage, key);
    return stored ? { ...initial, ...upgrade(stored) } : initial;
  });
  useLayoutEffect(() => void writeStored(storage, key, value), [storage, key, value]);
  return [value, (change) => setValue((current) => ({ ...current, ...change }))];
}
