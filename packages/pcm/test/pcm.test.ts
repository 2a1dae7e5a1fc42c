import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ffmpeg } from '../../../test/support/ffmpeg.js';
import { checkFormat, fromFloats, PcmTransform, sincBank, toFloats, toS16le } from '../src/index.js';

const FORMATS = ['s16le', 's24le', 's32le', 'f32le', 'f64le'] as const;
const sound = Float32Array.from({ length: 600 }, (_, at) => Math.round(32767 * Math.sin(at * at)) / 32768);

test.each(FORMATS)('reads and writes %s as ffmpeg does', async (format) => {
  const args = ['-f', 'f32le', '-i', '-', '-f', format, '-'];
  const input = new Uint8Array(sound.buffer);
  const { stdout } = await ffmpeg(args, { input });
  expect(fromFloats(sound, { format }).equals(stdout)).toBe(true);
  expect(toFloats(stdout, { format }, 2).every((sample, at) => sample === 2 * sound[at])).toBe(true);
  expect([...toS16le(stdout, { format })]).toEqual([...fromFloats(sound, {})]);
});

test('clips integers, and takes what is no number for silence', () => {
  for (const format of ['s16le', 's24le', 's32le'] as const) {
    const [high, low] = toFloats(fromFloats(Float32Array.of(3, -3), { format }), { format });
    expect([high, low]).toEqual([expect.closeTo(1, 4), -1]);
  }
  const odd = new Uint8Array(Float32Array.of(Number.NaN, Infinity, 2).buffer);
  expect([...toFloats(odd, { format: 'f32le' })]).toEqual([0, 0, 2]);
});

test.each(FORMATS)(
  'a transform gives its processor whole samples of %s, however the bytes are split',
  async (format) => {
    const data = fromFloats(sound, { format });
    const chunks = Array.from({ length: Math.ceil(data.length / 7) }, (_, at) => data.subarray(7 * at, 7 * at + 7));
    const held = [];
    const lengths = [];
    const add = (samples) => {
      lengths.push(samples.length % 3);
      return held.splice(0, 1, samples);
    };
    const processor = { add, finish: () => held };
    const transform = new PcmTransform({ sampleRate: 8000, channels: 3, format }, processor);
    expect((await buffer(Readable.from(chunks).pipe(transform))).equals(data)).toBe(true);
    expect(new Set(lengths)).toEqual(new Set([0]));
  },
);

test("a processor's error fails the stream", async () => {
  const processor = { add: () => JSON.parse('{'), finish: () => [] };
  const transform = new PcmTransform({ sampleRate: 8000, channels: 1 }, processor);
  await expect(buffer(Readable.from([Buffer.alloc(2)]).pipe(transform))).rejects.toThrow(SyntaxError);
});

test.each([{ sampleRate: 44.1 }, { channels: 0 }, { format: 'u8' }])('refuses %o', (change) => {
  expect(() => checkFormat({ sampleRate: 8000, channels: 1, ...change })).toThrow(`${Object.keys(change)[0]} must be`);
});

test('a sinc bank gives a tone between its samples', () => {
  const quarter = sincBank({ reach: 8, phaseCount: 4 }).subarray(16, 32);
  expect(quarter.reduce((sum, tap, at) => sum + tap * Math.sin(at - 7), 0)).toBeCloseTo(Math.sin(0.25), 3);
});
