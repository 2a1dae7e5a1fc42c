import { expect, test } from 'vitest';
import {
  exportCutList,
  formatCutList,
  PausePlanner,
  parseCutList,
  TimeMap,
  toFlicks,
  toSeconds,
} from '../src/index.js';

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

const EARLY = {
  version: 1,
  start: -4,
  duration: 5,
  keep: [
    { start: -3, end: -2 },
    { start: -1, end: 2, speed: 2 },
    { start: 3, end: 5 },
  ],
};

test('a list that begins before zero is mapped from its start', () => {
  const map = TimeMap.fromCutList(EARLY);
  const moved = [-4, -2.5, -1.5, 0, 4].map((seconds) => toSeconds(map.toOutputFlicks(toFlicks(seconds))));
  expect(moved).toEqual([0, 0.5, 1, 1.5, 3.5]);
  expect(map.cutCount).toBe(4);
  expect(map.toDecisions()[0]).toEqual({ untilFlicks: toFlicks(-3), speed: 0 });
  expect(map.toCutList()).toEqual(EARLY);
});

test('times before zero are read back from JSON, CSV and labels', () => {
  const readBack = (format) => parseCutList(exportCutList(EARLY, format).text);
  expect(readBack('json')).toEqual(EARLY);
  for (const format of ['csv', 'audacity'])
    expect(readBack(format)).toEqual({ version: 1, start: -3, keep: EARLY.keep });
});

test.each([
  [JSON.stringify({ ...EARLY, start: undefined }), /the start is -3/],
  [JSON.stringify({ ...EARLY, start: -2.5 }), /from -2.5 to/],
  [JSON.stringify({ ...EARLY, start: 1 }), /below 0/],
  ['-1\t3\n-5\t8', /"-5"/],
])('a time before the start of its list is refused: %j', (text, message) => {
  expect(() => parseCutList(text)).toThrow(message);
});
