import { copyFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { defineConfig } from 'tsup';
import { build } from 'vite';
import { bundledEngine, ENGINE_NATIVES } from '../../scripts/bundled-engine.mjs';
import { bundledLicenses } from '../../scripts/bundled-licenses.mjs';

export default defineConfig({
  entry: { bin: 'src/bin.ts', worker: '../core/src/worker.ts' },
  // Its paths lead to the sibling packages' sources, so the bundle never holds a stale build of them.
  tsconfig: '../../tsconfig.json',
  format: 'esm',
  target: 'node20',
  removeNodeProtocol: false,
  splitting: true,
  clean: true,
  external: [/^@ff(mpeg|probe)-installer\//, ...ENGINE_NATIVES],
  esbuildPlugins: [bundledEngine, bundledLicenses],
  // What `hushcut ui` serves.
  async onSuccess() {
    await build({
      configFile: '../../apps/demo/vite.config.ts',
      logLevel: 'warn',
      build: { outDir: resolve('dist/page') },
    });
    await copyFile('../../examples/talk.mp4', 'dist/page/example.mp4');
  },
  // Bundled CommonJS (commander, parts of execa) calls require(), which an ES module lacks.
  banner: {
    js: "import { createRequire as createBundleRequire } from 'node:module'; const require = createBundleRequire(import.meta.url);",
  },
});
