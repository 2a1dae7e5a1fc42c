import { expect, test } from 'vitest';
import { Overruler, TimeMap, toFlicks } from '../src/index.js';

test('keep beats cut, cut beats detection, and only detected pauses are sped up', () => {
  const overruler = new Overruler({
    keep: [
      { start: 5, end: 6 },
      { start: 2.5, end: 3 },
      { start: 5.5, end: 6.5 },
    ],
    cut: [
      { start: 9, end: Infinity },
      { start: 3.5, end: 7 },
    ],
    silentSpeed: 4,
  });
  const detected = [
    [2, 1],
    [4, 0],
    [Infinity, 1],
  ].map(([seconds, speed]) => ({ untilFlicks: toFlicks(seconds), speed }));
  const decisions = detected.flatMap((decision) => overruler.apply(decision));
  const map = new TimeMap();
  for (const { untilFlicks, speed } of decisions)
    map.extend({ untilFlicks: Math.min(untilFlicks, toFlicks(10)), speed });
  expect(map.toCutList().keep).toEqual([
    { start: 0, end: 2 },
    { start: 2, end: 2.5, speed: 4 },
    { start: 2.5, end: 3 },
    { start: 3, end: 3.5, speed: 4 },
    { start: 5, end: 6.5 },
    { start: 7, end: 9 },
  ]);
});

test('a thousand sped spans, each rounded to frames, stay within half a frame of their exact length', () => {
  const frame = toFlicks(1 / 30);
  const map = new TimeMap(frame);
  for (let n = 0; n < 1000; n++) {
    map.extend({ untilFlicks: (20 * n + 10) * frame, speed: 1 });
    map.extend({ untilFlicks: (20 * n + 20) * frame, speed: 7 });
    expect(Math.abs(map.outputFlicks / frame - (n + 1) * (10 + 10 / 7))).toBeLessThanOrEqual(0.5);
  }
  expect(map.segments.filter(({ outputEndFlicks }) => outputEndFlicks % frame !== 0)).toEqual([]);
});
