import { LRUCache } from 'lru-cache';

/** `forceFetch(key, { context: make })` gives what is in memory or on its way, or else what `make` gives. */
export function memoryCache<T extends object>(max: number): LRUCache<string, T, () => Promise<T>> {
  // Whoever waits for an entry still gets it if it is pushed out meanwhile.
  return new LRUCache({ max, ignoreFetchAbort: true, fetchMethod: (_key, _stale, { context: make }) => make() });
}
