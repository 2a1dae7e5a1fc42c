import { defineConfig } from 'tsup';
import { bundledLicenses } from '../../scripts/bundled-licenses.mjs';

export default defineConfig({
  entry: ['src/bin.ts'],
  // Its paths lead to the sibling packages' sources, so the bundle never holds a stale build of them.
  tsconfig: '../../tsconfig.json',
  format: 'esm',
  target: 'node20',
  removeNodeProtocol: false,
  splitting: true,
  clean: true,
  external: [/^@ff(mpeg|probe)-installer\//],
  esbuildPlugins: [bundledLicenses],
  // Bundled CommonJS (commander, parts of execa) calls require(), which an ES module lacks.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
});
