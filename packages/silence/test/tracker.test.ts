import { SilenceTracker } from '@hushcut/silence';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { split } from './pcm.js';

const LOUD = -10;
const QUIET = -70;

function levelsOf(dbs, sampleRate = 100) {
  const startOf = (window) => Math.floor((window * sampleRate) / 100);
  return dbs.map((db, window) => ({ startSample: startOf(window), endSample: startOf(window + 1), db }));
}

test('reports a silence as soon as it is long enough, and settles all that it can', () => {
  const tracker = new SilenceTracker({ sampleRate: 100, minSilenceSeconds: 0.03 });
  const levels = levelsOf([LOUD, QUIET, QUIET, QUIET, QUIET, LOUD, QUIET]);
  expect([...levels.map((level) => tracker.advance([level])), tracker.finish()]).toEqual([
    [{ type: 'settled', sample: 1, silent: false }],
    [],
    [],
    [
      { type: 'start', startSample: 1 },
      { type: 'settled', sample: 4, silent: true },
    ],
    [{ type: 'settled', sample: 5, silent: true }],
    [
      { type: 'end', startSample: 1, endSample: 5 },
      { type: 'settled', sample: 6, silent: false },
    ],
    [],
    [{ type: 'settled', sample: 7, silent: false }],
  ]);
});

test.each([100, 22050, 705_600_000])('closes an input that is all silence at %i Hz', (sampleRate) => {
  const tracker = new SilenceTracker({ sampleRate });
  tracker.advance(levelsOf(Array(1000).fill(-Infinity), sampleRate));
  expect(tracker.finish()).toEqual([
    { type: 'end', startSample: 0, endSample: 10 * sampleRate },
    { type: 'settled', sample: 10 * sampleRate, silent: false },
  ]);
  expect(tracker.floorDb).toBe(-Infinity);
});

test.each([100, 11025, 48000, 705_600_000])('takes exactly n windows for n × 10 ms at %i Hz', (sampleRate) => {
  for (let windows = 1; windows <= 120; windows++) {
    const tracker = new SilenceTracker({ sampleRate, minSilenceSeconds: windows / 100 });
    const levels = levelsOf(Array(windows + 1).fill(QUIET), sampleRate);
    expect(levels.findIndex((level) => tracker.advance([level]).length > 0)).toBe(windows - 1);
  }
});

test('finds the quietest stretch in a long fade', () => {
  const tracker = new SilenceTracker({ sampleRate: 100 });
  tracker.advance(levelsOf(Array.from({ length: 1000 }, (_, window) => -window / 10)));
  expect(tracker.floorDb).toBe(-95);
});

test('finds the runs and the floor that a search of the whole input finds', () => {
  const property = fc.property(
    fc.array(fc.constantFrom(-Infinity, -80, -60, -51, -50, -20), { maxLength: 300, size: 'max' }),
    fc.integer({ min: 1, max: 12 }),
    fc.array(fc.integer({ min: 1, max: 20 }), { minLength: 1 }),
    (dbs, windows, sizes) => {
      const tracker = new SilenceTracker({ sampleRate: 100, minSilenceSeconds: windows / 100 });
      const events = [...split(levelsOf(dbs), sizes).flatMap((levels) => tracker.advance(levels)), ...tracker.finish()];

      const text = dbs.map((db) => (db < -50 ? 'q' : 'L')).join('');
      const expected = [...text.matchAll(new RegExp(`q{${windows},}`, 'g'))].flatMap((run) => [
        { type: 'start', startSample: run.index },
        { type: 'end', startSample: run.index, endSample: run.index + run[0].length },
      ]);
      expect(events.filter((event) => event.type !== 'settled')).toEqual(expected);

      let settled = 0;
      for (const event of events) {
        if (event.type === 'start') expect(event.startSample).toBeGreaterThanOrEqual(settled);
        if (event.type === 'settled') settled = event.sample;
      }
      expect(settled).toBe(dbs.length);

      const stretches = dbs.slice(windows - 1).map((_, start) => Math.max(...dbs.slice(start, start + windows)));
      expect(tracker.floorDb).toBe(stretches.length > 0 ? Math.min(...stretches) : undefined);
    },
  );
  fc.assert(property, { seed: 1, numRuns: 300 });
});
