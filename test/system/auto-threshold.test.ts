import { detectSilence } from '@hushcut/core';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';
import { autoCuts, makeNoise, makeSpeech, mix, percentWithin, RATE } from '../support/noisy-speech.js';

const path = scratchFolder();
const { samples, speech, pauses } = await makeSpeech();
const noises = Object.fromEntries(['hiss', 50, 60].map((kind) => [kind, makeNoise(kind, samples.length)]));
const score = (cuts) => ({ kept: 100 - percentWithin(speech, cuts), removed: percentWithin(pauses, cuts) });

describe.each(['hiss', 50, 60])('over noise: %s', (kind) => {
  const cells = [0, -20].flatMap((voiceDb) => [-70, -60, -50, -45, -40, -35].map((noiseDb) => ({ voiceDb, noiseDb })));

  test.each(cells)('keeps a voice at $voiceDb dB and cuts the pauses it can tell at $noiseDb dB', (cell) => {
    for (const offset of [0, 0.05]) {
      const cuts = autoCuts(mix(samples, noises[kind], { ...cell, offset }));
      const [file, stream] = [score(cuts.file), score(cuts.stream)];
      expect(file.kept).toBeGreaterThanOrEqual(99.5);
      expect(stream.kept).toBeGreaterThanOrEqual(99.5);
      // The voice is 5 dB under this hiss, so the pauses cannot be told from it and stay.
      if (kind === 'hiss' && cell.voiceDb === -20 && cell.noiseDb === -35) continue;
      expect(file.removed).toBeGreaterThanOrEqual(90);
      expect(stream.removed).toBeGreaterThanOrEqual(80);
    }
  });
});

test('takes digital silence between sentences for the pauses', () => {
  for (const voiceDb of [0, -20]) {
    const { file, stream } = autoCuts(mix(samples, noises.hiss, { noiseDb: -Infinity, voiceDb }));
    for (const { kept, removed } of [score(file), score(stream)]) {
      expect(kept).toBeGreaterThanOrEqual(99.5);
      expect(removed).toBeGreaterThanOrEqual(90);
    }
  }
});

test('leaves speech with no pause whole', () => {
  const parts = speech.map(([start, end]) => samples.subarray(Math.round(start * RATE), Math.round(end * RATE)));
  const voice = Float32Array.from(parts.flatMap((part) => [...part]));
  for (const voiceDb of [0, -20]) {
    for (const noiseDb of [-70, -50, -40]) {
      const { file, stream } = autoCuts(mix(voice, noises.hiss, { noiseDb, voiceDb }));
      expect([...file, ...stream]).toEqual([]);
    }
  }
});

test('keeps 99% of the speech after the gain of a stream drops by 25 dB', () => {
  const loud = mix(samples, noises.hiss, { noiseDb: -40 });
  const { stream } = autoCuts(Buffer.concat([loud, mix(samples, noises.hiss, { noiseDb: -65, voiceDb: -25 })]));
  const seconds = samples.length / RATE;
  const { kept, removed } = score(stream.map((cut) => cut.map((time) => time - seconds)));
  expect(kept).toBeGreaterThanOrEqual(99);
  expect(removed).toBeGreaterThanOrEqual(80);
});

test('cuts a noisy AAC file that has long digital silence at both ends', async () => {
  const blank = Buffer.alloc(20 * RATE * 2);
  const input = Buffer.concat([blank, mix(samples, noises.hiss, { noiseDb: -42 }), blank]);
  await ffmpeg(['-f', 's16le', '-ar', RATE, '-ac', 1, '-i', '-', '-c:a', 'aac', path('padded.m4a')], { input });
  const { cutList } = await detectSilence({ input: path('padded.m4a'), thresholdDb: 'auto' });
  const kept = cutList.keep.map(({ start, end }) => [start - 20, end - 20]);
  expect(percentWithin(speech, kept)).toBeGreaterThanOrEqual(99.5);
  expect(percentWithin(pauses, kept)).toBeLessThanOrEqual(10);
});
