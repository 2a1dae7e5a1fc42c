import { BlockMeter } from '@hushcut/loudness/internal';
import { checkFormat, fromFloats } from '@hushcut/pcm';
import { TimeMap } from '@hushcut/timeline';
import { expect, test } from 'vitest';
import { describeLevelling, levellingFor } from '../src/write/leveller.js';

const FORMAT = checkFormat({ format: 'f32le', sampleRate: 16_000, channels: 1 });
const WHOLE = TimeMap.fromCutList({ version: 1, keep: [{ start: 0, end: 3600 }] });

const tone = (seconds) => Math.sin(2 * Math.PI * 997 * seconds);
const sound = (seconds, sampleAt) => Float32Array.from({ length: seconds * 16_000 }, (_, at) => sampleAt(at / 16_000));

function measure(samples) {
  const meter = new BlockMeter(FORMAT, undefined);
  meter.add(fromFloats(samples, FORMAT));
  return meter.finish();
}

const find = (blocks, loudnessLufs, { encoder = 'flac', isOneOfSeveral = false } = {}) =>
  levellingFor(blocks, WHOLE, { loudnessLufs, encoder, isOneOfSeveral });

test('leaves room for a lossy encoder, and makes up for what LAME loses', () => {
  const blocks = measure(sound(2, (seconds) => 0.1 * tone(seconds)));
  const [flac, aac, mp3] = ['flac', 'aac', 'libmp3lame'].map((encoder) => find(blocks, -16, { encoder }));
  expect([flac.ceilingDb, aac.ceilingDb]).toEqual([-1.2, -2.5]);
  expect(mp3.gainDb - aac.gainDb).toBeCloseTo(0.25);
});

test('stops at 50 dB, and says how much is short', () => {
  const found = find(measure(sound(2, (seconds) => 0.001 * tone(seconds))), -10);
  expect(describeLevelling('a.wav', found, -10)).toEqual([
    { level: 'info', text: 'a.wav: -63.0 LUFS, gain 50.0 dB' },
    { level: 'warning', text: 'a.wav may stay 3.0 LU under -10 LUFS.\nAsk for a lower loudness.' },
  ]);
});

test.each([
  ['silence', sound(2, () => 0)],
  ['a third of a second', sound(0.33, (seconds) => tone(seconds))],
  ['no sound', sound(0, () => 0)],
])('leaves %s alone', (_, pcm) => {
  const found = find(measure(pcm), -16, { isOneOfSeveral: true });
  expect(found.gainDb).toBe(0);
  expect(describeLevelling('a.wav', found, -16)).toEqual([
    { level: 'warning', text: expect.stringMatching(/too quiet/) },
  ]);
});
