import { removeSilence } from '@hushcut/core';
import { expect, vi } from 'vitest';

export const ROUTES = ['copy', 'encode', 'decoded'];

/** Runs removeSilence on the named route, and fails if another one ran. Not for concurrent tests. */
export async function removeOnRoute(route, options) {
  vi.stubEnv('HUSHCUT_ROUTE', route === 'decoded' ? route : undefined);
  try {
    const result = await removeSilence({ ...options, reencode: route === 'encode' });
    expect(result.route, result.routeReason).toBe(route);
    return result;
  } finally {
    vi.unstubAllEnvs();
  }
}
