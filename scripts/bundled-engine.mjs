import { readFile } from 'node:fs/promises';

/** The engine's native parts, which are optional dependencies. */
export const ENGINE_NATIVES = ['koffi'];

/**
 * An esbuild plugin. transcribe-cpp runs on Node 20 but asks for 22, so npm would skip it there if it were optional, and
 * Yarn would refuse it if it were not. So it is bundled, and told the version that it would read beside itself.
 */
export const bundledEngine = {
  name: 'bundled-engine',
  setup(build) {
    build.onLoad({ filter: /transcribe-cpp[\\/]dist[\\/]version\.js$/ }, async ({ path }) => {
      const { version } = JSON.parse(await readFile(path.replace(/dist.version\.js$/, 'package.json'), 'utf8'));
      const source = await readFile(path, 'utf8');
      return { contents: source.replaceAll('require("../package.json")', JSON.stringify({ version })) };
    });
  },
};
