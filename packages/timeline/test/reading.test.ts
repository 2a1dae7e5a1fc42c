import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkCutList, formatCutList, parseCutList, parseTime, ReadError } from '../src/index.js';

const KEEP = [
  { start: 0.5, end: 2 },
  { start: 62.25, end: 1234.5 },
];
const CSV = 'start,end\r\n0.5,2\r\n62.25,1234.5\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');

test('a version 1 file always opens', () => {
  expect(parseCutList(readFileSync(new URL('fixtures/version-1.json', import.meta.url)))).toEqual({
    version: 1,
    duration: 42.4,
    keep: [
      { start: 0, end: 0.733 },
      { start: 1.2, end: 13.167, speed: 1 },
      { start: 13.167, end: 20, speed: 4 },
    ],
  });
});

test.each([
  ['JSON with no duration', formatCutList({ version: 1, keep: KEEP })],
  ['JSON in UTF-16', utf16(`\uFEFF${JSON.stringify({ version: 1, keep: KEEP, note: 'mine' })}`)],
  ['JSON typed by hand', '// intro\n[{"start": "1:02.25", "end": "1234.5"}, /* a */ {start: 0.5, end: 2},]'],
  ['JSON from a word processor', '# mine\n{“keep”:\xa0[{“From”: 0.5, “To”: 2}, [62.25, 1234.5]]}'],
  ['a row of units', 'start,end\n(ms),[s]\n500,2\n// more\n62250,1234.5'],
  ['a Markdown table', '| start | end |\n|---|--:|\n| 0.5 | 2 |\n| 62.25 | 1234.5 |'],
  ['a byte-order mark', Buffer.from(`\uFEFF${CSV}`)],
  ['big-endian UTF-16', utf16(`\uFEFF${CSV}`).swap16()],
  ['UTF-16 with no mark', utf16(CSV)],
  ['a legacy code page', Buffer.from('Début;Fin\n0,5;2\n62,25;1\xa0234,5', 'latin1')],
  ['no header, and CR alone', '0.5,2\r62.25,1234.5'],
  ['semicolons with decimal commas', 'sep=;\n0,5;2\n62,250;1.234,5\n'],
  ['quoted decimal commas', '"0,5","2"\n"62,25","1234,5"'],
  ['a title, empty rows and unsorted rows', '2024 lecture,\n\nStart,End\n,\n62.25,"1,234.5"\n\n0.5,2\n'],
  ['other columns, in another order', '#,End (s),Note,Start (s)\n1,2,"a,\nb",0.5\n2,1234.5,,62.25'],
  ['an empty first column', ',0.5,2\n,62.25,1234.5'],
  ['lengths in milliseconds', 'start_ms,duration_ms\n500,1500\n62250,1172250'],
  ['clock times and spaces', '# mine\n0:00.5  0:02\n1:02.25 0:20:34.5'],
  ['a Markdown fence', `\`\`\`csv\n${CSV}\`\`\``],
  ['repeated rows', CSV + CSV],
  ['labels with frequencies and a point', '0.5\t2\t"Hi\n\\\t100\t900\n9\t9\tS\n62,25\t1234,5\t2\n'],
  ['labels that overlap', '0.5\t2\ta\n62.25\t100\t\n70\t80\t\n90\t1234.5\tb\n'],
])('reads %s', (_name, content) => {
  expect(parseCutList(content)).toEqual({ version: 1, keep: KEEP });
});

test.each(['start,end,speed\n0,1,1\n1,3,4\n', 'start;end;speed\n0;1;\n1;3;4x', '0\t1\tkeep\n1\t3\tspeed 4\n'])(
  'reads the speed in %j',
  (text) => {
    expect(parseCutList(text).keep).toEqual([
      { start: 0, end: 1 },
      { start: 1, end: 3, speed: 4 },
    ]);
  },
);

test.each([
  ['0,5,1,5', 'AMBIGUOUS', 1, /no name/],
  ['start,end\n0,1\n2,5,3', 'AMBIGUOUS', 3, /no name/],
  ['0.5,2\n3,"1,234"', 'AMBIGUOUS', 2, /1,2340 or 1234/],
  ['0,5;2\n3;1.234', 'AMBIGUOUS', 2, /decimals or thousands/],
  ['0,5\n\n4,6', 'AMBIGUOUS', 3, /overlaps the one on line 1/],
  ['0\t5\tkeep\n4\t6\tspeed 2', 'AMBIGUOUS', 2, /overlaps/],
  ['silence_start,silence_end\n0,1', 'AMBIGUOUS', 1, /silence_start/],
  ['Title\nfirst frame,last frame\n0,100', 'AMBIGUOUS', 2, /first frame/],
  ['0.5x,2x\n3,4', 'INVALID', 1, /"0.5x"/],
  ['start,end,note\n0,1,"a\nb"\n5,4', 'INVALID', 4, /not after the start/],
  ['0,1,a\n2,3,"b\n4,5,c', 'INVALID', 2, /quote/],
  ['0,1\n-2,3', 'INVALID', 2, /"-2"/],
  ['#N/A,1\n2,3', 'INVALID', 1, /#N\/A/],
  ['start,end\n0,1\n#DIV/0!,#REF!', 'INVALID', 3, /#DIV/],
  ['start,end\n(min),(min)\n1,2', 'AMBIGUOUS', 1, /min/],
  ['start,end\nmm:ss:ff,mm:ss:ff\n00:01:10,00:02:00', 'AMBIGUOUS', 1, /mm:ss:ff/],
  ['1,2\n,8', 'INVALID', 2, /start is missing/],
  ['start,end,note\n,,hello', 'INVALID', 2, /start is missing/],
  ['00:00:01:00,00:00:02:00', 'AMBIGUOUS', 1, /no video/],
  ['// mine\n[[5,9],\n[1,6]]', 'INVALID', 2, /overlap/],
  ['0,1\n2', 'INVALID', 2, /end is missing/],
  ['1\t1\tS', 'INVALID', 1, /point/],
  ['start,end,speed\n0,1,0.2', 'INVALID', 2, /0.25 to 1000/],
  ['', 'INVALID', undefined, /no times/],
  [
    '{"version":1,"keep":[\n{"start":0,"end":1}\n{"start":2,"end":3}]}',
    'INVALID',
    3,
    /not valid JSON: unexpected .*\n.*comma/,
  ],
  ['{"version":1,\n“keep”:[]}', 'INVALID', 2, /straight quotes/],
  ['{"version":1,"keep":[\n{"start":0,"end":2},\n{"start":1,"end":3}]}', 'INVALID', 3, /span 2.*Sort/s],
  ['{"version":1,"keep":[\n{"start":"soon","end":2}]}', 'INVALID', 2, /"soon"/],
  ['{"cuts":[[0,1]]}', 'INVALID', 1, /not a cut list/],
  ['{\n"version":2,"clips":[]}', 'TOO_NEW', 2, /version 2.*version 1/],
])('refuses %j as %s on line %s', (text, code, line, message) => {
  expect(() => parseCutList(text)).toThrow(
    expect.objectContaining({ code: `CUT_LIST_${code}`, line, message: expect.stringMatching(message) }),
  );
});

test('the first span may leave its start out', () => {
  expect(parseCutList('start,end\n(s),(s)\n,3\n6,8\n').keep).toEqual([
    { start: 0, end: 3 },
    { start: 6, end: 8 },
  ]);
});

const PAL = { frameRate: { num: 25, den: 1 }, durationSeconds: 100 };
const NTSC = { frameRate: { num: 30000, den: 1001 }, durationSeconds: 100 };

test.each([
  ['In,Out\n00:00:01:00,00:00:03:05', PAL, 1, 3.2],
  ['Source In;Source Out\n10:00:01:00;10:00:03:05', { ...PAL, timecode: '10:00:00:00' }, 1, 3.2],
  ['1:00:01:00 - 1:00:03:05 intro', { ...PAL, timecode: '01:00:00:00', startSeconds: 0.5 }, 1.5, 3.7],
  ['start,duration\n01:00:01:00,00:00:02:05', { ...PAL, timecode: '01:00:00:00' }, 1, 3.2],
  ['[["00:00:01:00", "00:00:03:05"]]', { ...PAL, timecode: '01:00:00:00' }, 1, 3.2],
  ['23:59:59:00,00:00:01:05', { ...PAL, timecode: '23:59:58:00' }, 1, 3.2],
  ['00:00:01:00,00:01:00:00', NTSC, 1.001, 60.06],
  ['00;00;01;00,00;01;00;02', NTSC, 1.001, 60.06],
  ['01:00:01:00,01:01:00:02', { ...NTSC, timecode: '01:00:00;00' }, 1.001, 60.06],
])('reads the timecodes of %j by the recording', (text, recording, start, end) => {
  expect(parseCutList(text, { recording }).keep).toEqual([{ start, end }]);
});

test.each([
  ['00:00:01:00,00:00:03:27', /25 fps/],
  ['01:00:01:00,01:00:03:00', /outside the recording/],
])('refuses the timecodes %j', (text, message) => {
  expect(() => parseCutList(text, { recording: PAL })).toThrow(message);
});

test.each([
  ['1.5\t4\tum\n10\t12\tcough', 20, ['4.5 s of 20.0 s']],
  ['[[10, 12]]', undefined, ['2.0 s of the first 12.0 s']],
  ['0,4\n10,', 20, []],
  ['1\t4\tkeep', 20, []],
  ['keep_start,keep_end\n1,4', 20, []],
  ['{"keep":[[1,4]]}', 20, []],
])('warns only if a list with no marks keeps little: %j', (text, durationSeconds, expected) => {
  const warnings = [];
  parseCutList(text, { recording: { durationSeconds }, onWarning: (warning) => warnings.push(warning) });
  expect(warnings).toEqual(expected.map((part) => expect.stringContaining(part)));
});

test('refuses more than 8 MiB', () => {
  expect(() => parseCutList(new Uint8Array(8 * 2 ** 20 + 1))).toThrow(/8 MiB/);
});

test('any text gives a valid list or a ReadError', () => {
  const unit = fc.constantFrom(...'0159,,;.:\t\n\n "#\\{', 'start', 'end', 'speed', '1e999');
  const holds = (text) => {
    let list;
    try {
      list = parseCutList(text);
    } catch (error) {
      return error instanceof ReadError;
    }
    checkCutList(list);
    return true;
  };
  fc.assert(fc.property(fc.string({ unit, maxLength: 14 }), holds), { seed: 1, numRuns: 3000 });
});

test.each([null, { start: 0, end: Number.NaN }, { start: 0, end: Infinity }, { start: 0, end: 1, speed: 1001 }])(
  'a list made in code may not hold %o',
  (span) => expect(() => checkCutList({ version: 1, keep: [span] })).toThrow(/in span 1/),
);

test('times are seconds or a clock, and nothing else', () => {
  expect(['1:02:03.5', '62:03,5', '3723.5 s', '3723500ms'].map(parseTime)).toEqual(Array(4).fill(3723.5));
  expect(['', '-1', '1:60', '0:00:01:12', '0x10', '1e999', '1.2.3'].map(parseTime)).toEqual(Array(7).fill(undefined));
});
