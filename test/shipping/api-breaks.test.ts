import { beforeAll, expect, test } from 'vitest';
import { findApiBreaks } from '../../scripts/checks/api-breaks.mjs';

const RELEASED = `
  import { Readable } from 'node:stream';
  type Code = 'EMPTY' | 'TIMEOUT';
  interface Progress { percent: number }
  interface Options { input: string | Readable; mode?: 'copy' | 'scan'; onProgress?: (progress: Progress) => void }
  interface Result { seconds: number; floorDb?: number; spans: readonly { start: number }[] }
  interface Trace extends AsyncIterable<Progress> { pid: number }
  declare class Failure<R extends Result = Result> extends Error { code: Code; result: R; constructor(result: R); }
  declare class Tracker { #private; constructor(rate?: number); add(level: number | string): void; protected step(): void; }
  declare function cut(options: Options): Promise<Result>;
  declare function retime(tracker: Tracker): string;
  export { cut, retime, Failure, Tracker, type Code, type Options, type Result, type Trace };`;

const BREAKING = [
  ['{ cut, ', '{ ', /cut: is gone/],
  [', type Trace', '', /Trace: is gone/],
  [' Tracker, type', ' type Tracker, type', /Tracker: is gone/],
  ['string | Readable', 'string', /cut\(argument 1\).input: was/],
  ["'copy' | 'scan'", "'copy'", /\.mode: was/],
  ['mode?:', 'mode:', /\.mode: was/],
  ['mode?:', 'route?:', /\.mode: is gone/],
  ['input:', 'format: string; input:', /\.format: is new, and required/],
  ['options: Options', 'options: Options, more: number', /needs more arguments/],
  ['percent:', 'percent?:', /onProgress\(argument 1\).percent: was/],
  ['Progress) => void', 'Progress) => boolean', /onProgress\(\): was/],
  ['seconds: number', 'seconds: number | string', /cut\(\).seconds: was/],
  ['floorDb?: number;', '', /\.floorDb: is gone/],
  ['start: number', 'from: number', /\.spans.start: is gone/],
  ['Promise<Result>', 'Result', /cut\(\): was/],
  ['AsyncIterable<Progress>', 'AsyncIterable<Result>', /Trace.*percent: is gone/],
  ['pid: number', 'pid: string', /Trace.pid: was/],
  ["'EMPTY' | 'TIMEOUT'", "'EMPTY' | 'LATE'", /has lost 'TIMEOUT'/],
  ["'EMPTY' | 'TIMEOUT'", "'EMPTY' | 'TIMEOUT' | undefined", /\.code: was/],
  ['level: number | string', 'level: number', /add\(argument 1\): was/],
  ['add(', 'private add(', /\.add: is gone/],
  ['rate?:', 'rate:', /Tracker.*needs more arguments/],
  ['constructor(rate', 'private constructor(rate', /Tracker: can no longer be called/],
  [' extends Error', '', /Failure.*message: is gone/],
];

const HARMLESS = [
  ['#private;', '#private; reset(): void;'],
  ['protected step(): void;', ''],
  ['input:', 'format?: string; input:'],
  ['string | Readable', 'string | Readable | URL | Uint8Array'],
  ["'copy' | 'scan'", "'copy' | 'scan' | 'encode'"],
  ['options: Options', 'options: Options, more?: number'],
  ['seconds: number', 'seconds: number; frames: number'],
  ['floorDb?:', 'floorDb:'],
  ['percent: number', 'percent: number; speed: number'],
  ['progress: Progress', 'progress: Progress, more: number'],
  ["'EMPTY' | 'TIMEOUT'", "'EMPTY' | 'TIMEOUT' | 'LATE'"],
  ['declare function retime', 'declare function retime(): void; declare function retime'],
];

// All the cases share one run of the compiler, each as an entry of its own.
const cases = [...BREAKING, ...HARMLESS];
let breaks;
beforeAll(() => {
  const entries = (edit) => Object.fromEntries(cases.map((change, index) => [index, edit(change)]));
  const today = entries(([before, after]) => {
    expect(RELEASED).toContain(before);
    return RELEASED.replace(before, after);
  });
  breaks = findApiBreaks({ ...entries(() => RELEASED), dropped: RELEASED }, today);
});

function breaksOf(before, after) {
  const index = cases.findIndex((change) => change[0] === before && change[1] === after);
  return breaks.filter((text) => text.startsWith(`${index} `));
}

test.each(BREAKING)('changing "%s" to "%s" is a break', (before, after, reason) => {
  expect(breaksOf(before, after)).toContainEqual(expect.stringMatching(reason));
});

test.each(HARMLESS)('changing "%s" to "%s" is no break', (before, after) => {
  expect(breaksOf(before, after)).toEqual([]);
});

test('dropping an entry is a break', () => {
  expect(breaks).toContain('dropped: is gone');
});

test('a snapshot that lacks a declaration is refused', () => {
  expect(() => findApiBreaks({ a: 'export declare const a: Missing;' }, {})).toThrow(/Cannot find name 'Missing'/);
});
