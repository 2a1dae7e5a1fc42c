import { defineConfig } from 'tsup';

export default defineConfig({
  entry: ['src/server/main.ts'],
  outDir: 'dist/server',
  // Its paths lead to the packages' sources, so they need no build of their own.
  tsconfig: '../../tsconfig.json',
  format: 'esm',
  target: 'node20',
  removeNodeProtocol: false,
  clean: true,
  external: [/^@ff(mpeg|probe)-installer\//],
  // Bundled CommonJS (parts of execa) calls require(), which an ES module lacks.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
});
