import { useLayoutEffect, useState } from 'preact/hooks';

/** State that survives a reload. Where the browser forbids storage, it is ordinary state. */
export function useStored<T extends object>(
  storage: 'localStorage' | 'sessionStorage',
  key: string,
  initial: T,
): [T, (change: Partial<T>) => void] {
  const [value, setValue] = useState<T>(() => {
    try {
      return { ...initial, ...JSON.parse(window[storage].getItem(key) ?? '{}') };
    } catch {
      return initial;
    }
  });
  useLayoutEffect(() => {
    try {
      window[storage].setItem(key, JSON.stringify(value));
    } catch {}
  }, [storage, key, value]);
  return [value, (change) => setValue((current) => ({ ...current, ...change }))];
}
