import { readFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { getDuration, probe, removeSilence } from '../src/index.js';

const path = scratchFolder();
const [mp4, wav] = await Promise.all([makeRecording(path('a b.mp4')), makeRecording(path('a.wav'), { video: [] })]);
const bytes = await readFile(mp4.path);

test('an MP4 with its index at the end is cut from a view of memory, which stays as it was', async () => {
  expect(bytes.indexOf('moov')).toBeGreaterThan(bytes.indexOf('mdat'));
  const input = new Uint8Array(Buffer.concat([Buffer.alloc(3), bytes])).subarray(3);
  const result = await removeSilence({ input, output: pathToFileURL(path('out 1.mp4')), format: 'mp4' });
  expect(result.route).toBe('copy');
  expectRightCut(mp4, await inspect(path('out 1.mp4')));
  expect(bytes.equals(input)).toBe(true);
});

test('an MP4 in memory that lacks its index is refused', async () => {
  await expect(probe(bytes.subarray(0, 5000))).rejects.toThrow(/without its index/);
});

test('a Buffer and a URL have a duration', async () => {
  for (const input of [bytes, pathToFileURL(mp4.path)]) expect(await getDuration(input)).toBeCloseTo(8, 1);
  await expect(getDuration(new URL('data:,x'))).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test('a web stream is cut into a web stream', async () => {
  const { readable, writable } = new TransformStream();
  const input = new Blob([await readFile(wav.path)]).stream();
  const [{ cutCount, outputSeconds }, output] = await Promise.all([
    removeSilence({ input, output: writable, format: 'wav' }),
    new Response(readable).arrayBuffer(),
  ]);
  expect(cutCount).toBe(4);
  expect(output.byteLength / 96_000).toBeCloseTo(outputSeconds, 2);
});

test('a web stream that has stalled is unlocked after a timeout', async () => {
  const input = new ReadableStream();
  await expect(probe(input, { timeoutSeconds: 0.2 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect(input.locked).toBe(false);
});
