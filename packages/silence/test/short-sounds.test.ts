import { SilenceTracker } from '@hushcut/silence';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split } from './pcm.js';

/** Runs of windows, loud and quiet in turn, as a letter for each window. */
const spell = (runs) => runs.map((length, index) => (index % 2 ? 'q' : 'L').repeat(length)).join('');

function track(text, options, sizes = [1]) {
  const levels = [...text].map((letter, at) => ({
    startSample: at,
    endSample: at + 1,
    db: letter === 'L' ? -10 : -70,
  }));
  const tracker = new SilenceTracker({ sampleRate: 100, ...options });
  return [...split(levels, sizes).flatMap((piece) => tracker.advance(piece)), ...tracker.finish()];
}

const spans = (events) =>
  events.filter(({ type }) => type === 'end').map((event) => [event.startSample, event.endSample]);

test.each([
  ['a click does not break a pause', [100, 60, 5, 60, 100], [[100, 225]]],
  ['a click does not hide a pause', [100, 30, 5, 30, 100], [[100, 165]]],
  [
    'clicks at both ends of the input are quiet',
    [5, 60, 100, 60, 5],
    [
      [0, 65],
      [165, 230],
    ],
  ],
  [
    'a sound of just the minimum breaks a pause',
    [100, 60, 20, 60, 100],
    [
      [100, 160],
      [180, 240],
    ],
  ],
  ['a short syllable after speech stays', [100, 15, 5, 60, 100], [[120, 180]]],
  ['a short syllable before speech stays', [100, 60, 5, 15, 100], [[100, 160]]],
  [
    'short syllables in a row add up',
    [0, 60, 8, 10, 8, 60],
    [
      [0, 60],
      [86, 146],
    ],
  ],
])('%s', (_name, runs, expected) => {
  expect(spans(track(spell(runs), { minSoundSeconds: 0.2 }))).toEqual(expected);
});

test('finds what a search of the whole input finds, and never takes back what it has settled', () => {
  const property = fc.property(
    fc.array(fc.integer({ min: 0, max: 40 }), { maxLength: 20, size: 'max' }),
    fc.integer({ min: 0, max: 60 }),
    fc.integer({ min: 1, max: 70 }),
    fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 }),
    (runs, minSound, minSilence, sizes) => {
      const text = spell(runs);
      const events = track(text, { minSoundSeconds: minSound / 100, minSilenceSeconds: minSilence / 100 }, sizes);
      const cleaned = text.replace(/L(q{0,24}L)*/g, (sound) =>
        sound.length < minSound ? 'q'.repeat(sound.length) : sound,
      );
      const expected = [...cleaned.matchAll(new RegExp(`q{${minSilence},}`, 'g'))].map((run) => [
        run.index,
        run.index + run[0].length,
      ]);
      expect(spans(events)).toEqual(expected);

      let settled = 0;
      for (const event of events) {
        if (event.type === 'start') expect(event.startSample).toBeGreaterThanOrEqual(settled);
        if (event.type === 'end') expect(event.endSample).toBeGreaterThanOrEqual(settled);
        if (event.type === 'settled') settled = event.sample;
      }
      expect(settled).toBe(text.length);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 500 });
});
