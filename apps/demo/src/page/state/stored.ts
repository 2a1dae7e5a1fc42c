import { attempt } from 'es-toolkit';
import { useLayoutEffect, useState } from 'preact/hooks';

type Storage = 'localStorage' | 'sessionStorage';

export function readStored<T>(storage: Storage, key: string): T | undefined {
  const [, value] = attempt(() => JSON.parse(window[storage].getItem(key) ?? ''));
  return value ?? undefined;
}

/** In order. */
export function storedKeys(storage: Storage, prefix: string): string[] {
  const [, keys] = attempt(() => Object.keys(window[storage]));
  return (keys ?? []).filter((key) => key.startsWith(prefix)).sort();
}

/** Removes the value if there is none. False where the browser forbids storage, or has no room. */
export function writeStored(storage: Storage, key: string, value: unknown): boolean {
  const [error] = attempt(() =>
    value === undefined ? window[storage].removeItem(key) : window[storage].setItem(key, JSON.stringify(value)),
  );
  return !error;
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
