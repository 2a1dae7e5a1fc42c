import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createServer } from 'node:http';
import { fetchModel } from '@hushcut/transcribe';
import { getFloat16, setFloat16 } from '@petamoriken/float16';
import { afterAll, afterEach, beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';

const path = scratchFolder();
const VOCABULARY = Buffer.from(JSON.stringify({ a: 0, Ġb: 1, 'Ã©': 2 }));
const valueAt = (index) => Math.sin(index) / 4;
const SHAPES = {
  'model.encoder.conv1.weight': [64, 80, 3],
  'model.encoder.embed_positions.weight': [5, 64],
  'model.decoder.embed_positions.weight': [7, 64],
  'model.encoder.layers.0.fc1.bias': [256],
  'model.decoder.embed_tokens.weight': [3, 64],
};

function safetensors(dtype) {
  const width = dtype === 'F16' ? 2 : 4;
  const header = { __metadata__: { format: 'pt' } };
  const data = [];
  for (const [name, shape] of Object.entries(SHAPES)) {
    const bytes = Buffer.alloc(width * shape.reduce((a, b) => a * b));
    const view = new DataView(bytes.buffer, bytes.byteOffset);
    for (let at = 0; at < bytes.length / width; at++) {
      if (width === 2) setFloat16(view, 2 * at, valueAt(at), true);
      else bytes.writeFloatLE(valueAt(at), 4 * at);
    }
    const start = Buffer.concat(data).length;
    header[name] = { dtype, shape, data_offsets: [start, start + bytes.length] };
    data.push(bytes);
  }
  const json = Buffer.from(JSON.stringify(header));
  return Buffer.concat([Buffer.from(BigUint64Array.of(BigInt(json.length)).buffer), json, ...data]);
}

const soundHub = () => ({
  weights: safetensors('F32'),
  send: (response, bytes) => response.end(bytes),
  downloadCount: 0,
});
let hub = soundHub();
const server = createServer(({ url }, response) => {
  const listing = [
    { path: 'vocab.json', oid: createHash('sha1').update(`blob ${VOCABULARY.length}\0${VOCABULARY}`).digest('hex') },
    {
      path: 'model.safetensors',
      size: hub.weights.length,
      lfs: { oid: createHash('sha256').update(hub.weights).digest('hex') },
    },
  ];
  if (url === '/api/models/openai/whisper-tiny/tree/main') return response.end(JSON.stringify(listing));
  if (url === '/openai/whisper-tiny/resolve/main/vocab.json') return response.end(VOCABULARY);
  if (url !== '/openai/whisper-tiny/resolve/main/model.safetensors') return response.writeHead(404).end();
  hub.downloadCount++;
  hub.send(response, hub.weights);
});

beforeAll(() => once(server.listen(0, '127.0.0.1'), 'listening'));
afterAll(() => server.close().closeAllConnections());
beforeEach(() => {
  hub = soundHub();
  rmSync(path('models'), { recursive: true, force: true });
  vi.stubEnv('HF_ENDPOINT', `http://127.0.0.1:${server.address().port}`);
  vi.stubEnv('HUSHCUT_MODELS', path('models'));
});
afterEach(() => vi.unstubAllEnvs());

test.each(['F32', 'F16'])("converts %s weights into whisper.cpp's file, with 8 bits for a matrix", async (dtype) => {
  hub.weights = safetensors(dtype);
  const file = readFileSync(await fetchModel('tiny'));
  const integers = (from, count) => Array.from({ length: count }, (_, at) => file.readInt32LE(from + 4 * at));
  expect(integers(0, 14)).toEqual([0x67676d6c, 3, 5, 64, 1, 1, 7, 64, 1, 0, 80, 2007, 80, 201]);
  // The first weight of librosa's mel filters, which Whisper was trained with.
  expect(file.readFloatLE(56 + 4)).toBeCloseTo(0.02486259, 7);
  const vocabulary = file.subarray(56 + 4 * 80 * 201).subarray(0, 21);
  expect(`${vocabulary}`).toBe('\x03\0\0\0\x01\0\0\0a\x02\0\0\0 b\x02\0\0\0é');

  const name = 'decoder.token_embedding.weight';
  expect(integers(file.indexOf(name) - 20, 5)).toEqual([2, name.length, 8, 64, 3]);
  const blocks = file.subarray(file.indexOf(name) + name.length);
  expect(blocks).toHaveLength(6 * 34);
  const view = new DataView(blocks.buffer, blocks.byteOffset);
  for (let at = 0; at < 192; at++) {
    const block = 34 * Math.floor(at / 32);
    expect(getFloat16(view, block, true) * view.getInt8(block + 2 + (at % 32))).toBeCloseTo(valueAt(at), 2);
  }
});

test('tells the size first, and downloads once for two jobs and for all later ones', async () => {
  const reports = [];
  const fetch = () => fetchModel('tiny', { onProgress: (download) => reports.push(download) });
  expect([...(await Promise.all([fetch(), fetch()])), await fetch()]).toEqual(
    Array(3).fill(path('models/ggml-tiny.bin')),
  );
  expect(hub.downloadCount).toBe(1);
  const totalBytes = hub.weights.length;
  expect(reports[0]).toEqual({ model: 'tiny', receivedBytes: 0, totalBytes });
  expect(reports.at(-1)).toEqual({ model: 'tiny', receivedBytes: totalBytes, totalBytes });
  expect(readdirSync(path('models'))).toEqual(['ggml-tiny.bin']);
});

test.each([
  ['has a wrong byte', (response, bytes) => response.end(Buffer.concat([bytes.subarray(0, -1), Buffer.of(1)]))],
  ['ends early', (response, bytes) => response.end(bytes.subarray(0, -100))],
  ['breaks off', (response, bytes) => response.write(bytes.subarray(0, 5000), () => response.destroy())],
  ['is a login page', (response) => response.end('<!doctype html><title>Sign in</title>')],
  ['is refused', (response) => response.writeHead(403).end()],
])('keeps nothing of a download that %s, and says where to put the file', async (_, send) => {
  hub.send = send;
  await expect(fetchModel('tiny')).rejects.toMatchObject({
    code: 'MODEL_UNAVAILABLE',
    message: expect.stringContaining(`put it at ${path('models/ggml-tiny.bin')}`),
  });
  expect(readdirSync(path('models'))).toEqual([]);
});

test('keeps nothing of a download that is stopped', async () => {
  const abort = new AbortController();
  hub.send = (response, bytes) => response.write(bytes.subarray(0, 5000), () => abort.abort(new Error('stop')));
  await expect(fetchModel('tiny', { signal: abort.signal })).rejects.toThrow(/^stop$/);
  expect(readdirSync(path('models'))).toEqual([]);
});

test('takes a file as it is, and names the models for anything else', async () => {
  expect(await fetchModel(process.execPath)).toBe(process.execPath);
  await expect(fetchModel('smal')).rejects.toThrow('there is no model smal.\nChoose tiny, base, small');
  expect(existsSync(path('models'))).toBe(false);
});
