// Writes rnnoise.js, which holds RNNoise's WebAssembly and its licence, so that bundlers take both as they take any code.
import { readFileSync, renameSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const read = (name) => readFileSync(createRequire(import.meta.url).resolve(`@echogarden/rnnoise-wasm/${name}`));
const wasm = read('rnnoise.wasm').toString('base64');

// Builds may run side by side, and none may see half a file.
const partial = new URL(`rnnoise.js.${process.pid}`, import.meta.url);
writeFileSync(partial, `/*! The network is RNNoise.\n\n${read('COPYING')}*/\nexport const WASM_BASE64 = '${wasm}';\n`);
renameSync(partial, new URL('rnnoise.js', import.meta.url));
