import { fileURLToPath } from 'node:url';
import { configDefaults, defineConfig } from 'vitest/config';
import { workerPlugin } from './test/support/worker-plugin.js';

const packages = fileURLToPath(new URL('packages', import.meta.url));

/** The files that only `npm run test:all` runs. Others mark their long parts with test/support/tiers.ts. */
export const LONG_TESTS = [
  'packages/cut/test/{h264-property,h264-sources,h264-long-term,hevc-seams,hevc-stand-ins,dolby-vision,vp8}.test.ts',
  'packages/cut/test/{seam-quantisers,conformance,open-groups}.test.ts',
  'packages/core/test/{timing,sync,looks,format-change}.test.ts',
  'packages/core/test/{outputs,stream-formats,odd-tracks,overrun,loss,together}.test.ts',
  'packages/loudness/test/gain.test.ts',
  'packages/cli/test/{failures,exit-codes,editing}.test.ts',
  'packages/frames/test/{promise,options}.test.ts',
];

export default defineConfig({
  plugins: [workerPlugin],
  resolve: {
    alias: [
      { find: /^@hushcut\/(\w+)\/(\w+)$/, replacement: `${packages}/$1/src/$2.ts` },
      { find: /^@hushcut\/(\w+)$/, replacement: `${packages}/$1/src/index.ts` },
    ],
  },
  test: {
    include: ['{packages,apps}/*/test/**/*.test.ts', 'test/**/*.test.ts'],
    exclude: [...configDefaults.exclude, 'test/system/**', ...LONG_TESTS],
    testTimeout: 180_000,
    hookTimeout: 180_000,
    // Files share a worker's modules, which saves a second each. So use vi.spyOn and not vi.mock, and undo stubs.
    isolate: false,
    // vitest leaves a core free, which on a small machine means one file at a time.
    maxWorkers: '100%',
  },
});
