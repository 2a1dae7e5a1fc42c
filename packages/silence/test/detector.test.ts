import { Readable } from 'node:stream';
import { SilenceDetector } from '@hushcut/silence';
import { expect, test } from 'vitest';
import { ffmpeg } from '../../../test/support/ffmpeg.js';
import { makePcm, split } from './pcm.js';

test("finds the leading, inner and trailing silence in ffmpeg's output, but not a short gap", async () => {
  const sound = 'gte(n,44100)*lt(n,66150)+gte(n,79380)*lt(n,88200)+gte(n,132300)*lt(n,176400)';
  const source = `aevalsrc='0|0.5*sin(2*PI*440*t)*(${sound})':s=44100,atrim=end_sample=220600`;
  const { stdout } = await ffmpeg(['-f', 'lavfi', '-i', source, '-f', 's16le', '-']);
  const detector = new SilenceDetector({ sampleRate: 44100, channels: 2 });
  const events = await Readable.from(split(stdout, [4097, 1, 30]))
    .pipe(detector)
    .toArray();
  expect(events.filter((event) => event.type === 'end')).toEqual([
    { type: 'end', startSample: 0, endSample: 44100 },
    { type: 'end', startSample: 88200, endSample: 132300 },
    { type: 'end', startSample: 176400, endSample: 220600 },
  ]);
  expect(events.at(-1)).toEqual({ type: 'settled', sample: 220600, silent: false });
});

test('gives a floor just above which a silence is found', async () => {
  const pcm = makePcm(16000, 1, (sample) => (-1) ** sample * (sample < 8000 ? 10000 : 328));
  const silences = (detector) =>
    detector
      .end(pcm)
      .filter((event) => event.type === 'end')
      .toArray();
  const options = { sampleRate: 8000, channels: 1 };
  const detector = new SilenceDetector(options);
  expect(await silences(detector)).toEqual([]);
  expect(detector.floorDb).toBeCloseTo(-40, 1);
  expect(await silences(new SilenceDetector({ ...options, thresholdDb: detector.floorDb + 0.01 }))).toEqual([
    { type: 'end', startSample: 8000, endSample: 16000 },
  ]);
});

test.each([
  ['sampleRate', [undefined, 0, 99, 44100.5, '48000']],
  ['channels', [undefined, 0, 1.5, 1e9]],
  ['thresholdDb', [50, Number.NaN, '-50dB']],
  ['minSilenceSeconds', [-1, Number.NaN, Infinity]],
  ['minSoundSeconds', [-1, Number.NaN, Infinity]],
])('refuses a bad %s by name', (name, values) => {
  for (const value of values) {
    expect(() => new SilenceDetector({ sampleRate: 48000, channels: 2, [name]: value })).toThrow(
      expect.objectContaining({ code: 'INVALID_OPTION', message: expect.stringContaining(`${name} must be`) }),
    );
  }
});
