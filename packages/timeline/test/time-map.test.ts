import { expect, test } from 'vitest';
import { formatCutList, PausePlanner, TimeMap, toFlicks, toSeconds } from '../src/index.js';

function mapOf(...decisions) {
  const map = new TimeMap();
  for (const [seconds, speed] of decisions) map.extend({ untilFlicks: toFlicks(seconds), speed });
  return map;
}

test('a time moves up by all that was dropped before it, and a dropped one lands on the join', () => {
  const map = mapOf([1, 0], [2, 1], [3, 1], [7, 0], [9, 1], [10, 0]);
  const moved = [0.5, 1, 2.5, 5, 7, 8, 9.5].map((seconds) => toSeconds(map.toOutputFlicks(toFlicks(seconds))));
  expect(moved).toEqual([0, 0, 1.5, 2, 2, 3, 4]);
  expect(map.cutCount).toBe(3);
});

test('the cut list joins neighbouring decisions, and is JSON', () => {
  expect(JSON.parse(formatCutList(mapOf([1, 1], [2, 1], [3, 0], [4.25, 1]).toCutList()))).toEqual({
    version: 1,
    duration: 4.25,
    keep: [
      { start: 0, end: 2 },
      { start: 3, end: 4.25 },
    ],
  });
  expect(JSON.parse(formatCutList(mapOf([5, 0]).toCutList())).keep).toEqual([]);
});

function plan(marginBeforeSeconds, marginAfterSeconds, findings) {
  const planner = new PausePlanner({ marginBeforeSeconds, marginAfterSeconds });
  return findings
    .flatMap(([kind, seconds]) =>
      planner.advance([{ type: 'settled', sample: toFlicks(seconds), silent: kind === 'pause' }]),
    )
    .map(({ untilFlicks, speed }) => [toSeconds(untilFlicks), speed]);
}

test('margins are kept beside sound, and not at the ends of the recording', () => {
  const findings = [
    ['sound', 0],
    ['pause', 2],
    ['sound', 3],
    ['pause', 5],
    ['sound', 6],
    ['pause', Infinity],
  ];
  expect(plan(0.1, 0.3, findings)).toEqual([
    [1.9, 0],
    [3.3, 1],
    [4.9, 0],
    [6.3, 1],
    [Infinity, 0],
  ]);
});

test('a pause that the margins cover is not cut', () => {
  expect(
    plan(0.5, 0.5, [
      ['sound', 1],
      ['pause', 1.8],
      ['sound', 3],
    ]),
  ).toEqual([
    [1.5, 1],
    [3.5, 1],
  ]);
});
