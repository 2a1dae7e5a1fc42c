import { useLayoutEffect, useState } from 'preact/hooks';

/**
 * State that survives a reload. Where the browser forbids storage, it is ordinary state. What was stored before a
 * field existed takes that field from `ifMissing`, or else from `initial`.
 */
export function useStored<T extends object>(
  storage: 'localStorage' | 'sessionStorage',
  key: string,
  initial: T,
  ifMissing: Partial<T> = {},
): [T, (change: Partial<T>) => void] {
  const [value, setValue] = useState<T>(() => {
    try {
      const text = window[storage].getItem(key);
      return text === null ? initial : { ...initial, ...ifMissing, ...JSON.parse(text) };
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
