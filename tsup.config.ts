import { defineConfig } from 'tsup';

/** Shared by every library package; tsup runs in the package's folder. */
export default defineConfig({
  entry: ['src/{index,internal,pure,worker}.ts'],
  tsconfig: '../../tsconfig.build.json',
  format: 'esm',
  target: 'node20',
  removeNodeProtocol: false,
  dts: true,
  clean: true,
});
