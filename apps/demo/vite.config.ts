import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vite';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('.'),
  // The server's content security policy allows no inlined assets.
  build: {
    emptyOutDir: true,
    assetsInlineLimit: 0,
    license: { fileName: 'THIRD-PARTY-LICENSES.txt' },
  },
  resolve: {
    alias: [
      { find: /^@hushcut\/(\w+)\/(\w+)$/, replacement: here('../../packages/$1/src/$2.ts') },
      { find: /^@hushcut\/(\w+)$/, replacement: here('../../packages/$1/src/index.ts') },
    ],
  },
});
