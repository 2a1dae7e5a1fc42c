import { framesOf } from '@hushcut/decide';
import { expect, test } from 'vitest';
import { heightOf, scaleOf } from '../src/page/timeline/scale.js';
import { searcherOf } from '../src/page/words/search.js';

test('a waveform rises from the noise floor, and a steady sound is drawn by its level', () => {
  const heights = (dbs, asked) => {
    const scale = scaleOf(Int16Array.from({ length: 3000 }, (_, at) => 200 * dbs[at % dbs.length]));
    return asked.map((db) => Number(heightOf(db, scale).toFixed(1)));
  };
  expect(heights([-32, -32, -16], [-32, -16])).toEqual([0, 1]);
  expect(heights([-160, -160, -160, -20], [-160, -20])).toEqual([0, 1]);
  expect([heights([-10], [-10]), heights([-70], [-70])]).toEqual([[1], [0]]);
});

test('frames are stepped through at a rate that varies', () => {
  const startFlicks = Float64Array.from([0, 0.21, 0.5], (seconds) => Math.round(seconds * 705_600_000));
  const frames = framesOf({ frames: { rate: { num: 10, den: 1 }, startFlicks } }, 0.7);
  const forwards = [0];
  while (forwards.at(-1) < 0.7) forwards.push(frames.step(forwards.at(-1), 1));
  expect(forwards).toEqual([0, 0.1, 0.21, 0.31, 0.41, 0.5, 0.6, 0.7]);
  expect(forwards.slice(1, -1).map((seconds) => frames.step(seconds, -1))).toEqual(forwards.slice(0, -2));
  expect([0.14, 0.17, 0.47].map(frames.nearest)).toEqual([0.1, 0.21, 0.5]);
});

test('search finds phrases whatever their case, accents and punctuation, in a language without spaces too', () => {
  const search = searcherOf(['Ça', 'va,', 'avant', '(ça)', '今日', 'は'].map((text) => ({ text })));
  const found = (query) => search(query).map(({ from, to }) => `${from}-${to}`);
  expect([found('ca'), found('CA  VA.'), found('va'), found('日は'), found('(')]).toEqual([
    ['0-0', '3-3'],
    ['0-1'],
    ['1-1'],
    ['4-5'],
    [],
  ]);
});
