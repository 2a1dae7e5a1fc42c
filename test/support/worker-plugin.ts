import { mkdir, rename, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const ROOT = new URL('../../', import.meta.url);
const WORKER = new URL('node_modules/.cache/hushcut/worker.cjs', ROOT);

/** A worker thread cannot run TypeScript, so the pool is pointed to a bundle of its sources. */
export const workerPlugin = {
  name: 'bundle-worker',
  async transform(code: string, id: string) {
    if (!id.endsWith('/measure/stretch/pool.ts')) return undefined;
    const entryPoints = [fileURLToPath(new URL('packages/core/src/worker.ts', ROOT))];
    const { outputFiles } = await build({ entryPoints, bundle: true, platform: 'node', write: false });
    // Test runs may overlap, and none may see half a file.
    const partial = new URL(`${WORKER}.${process.pid}`);
    await mkdir(new URL('.', WORKER), { recursive: true });
    await writeFile(partial, outputFiles[0]?.text ?? '');
    await rename(partial, WORKER);
    return code.replace('./worker.js', WORKER.href);
  },
};
