import { fileURLToPath } from 'node:url';
import tailwind from '@tailwindcss/vite';
import { defineConfig } from 'vite';
import { pageLicenses } from '../../scripts/bundled-licenses.mjs';

const here = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

export default defineConfig({
  root: here('.'),
  plugins: [tailwind(), pageLicenses(['daisyui', 'tailwindcss'])],
  // The server's content security policy allows no inlined assets.
  build: { emptyOutDir: true, assetsInlineLimit: 0 },
  resolve: {
    alias: [
      { find: /^@hushcut\/(\w+)\/(\w+)$/, replacement: here('../../packages/$1/src/$2.ts') },
      { find: /^@hushcut\/(\w+)$/, replacement: here('../../packages/$1/src/index.ts') },
    ],
  },
});
