import { expect, test } from 'vitest';
import { OPEN_END_SECONDS as END, parseCutList, retimeSubtitleBytes, TimeMap } from '../src/index.js';

const spans = (text) => parseCutList(text).keep.flatMap(({ start, end }) => [start, end]);
const table = (name, first, second) => `start,end,${name}\n0,5,${first}\n5,10,${second}\n`;
const json = (first, second) =>
  JSON.stringify({
    version: 1,
    keep: [
      { start: 0, end: 5, ...first },
      { start: 5, end: 10, ...second },
    ],
  });

test.each([
  table('label', 'keep', 'cut'),
  table('keep', 'TRUE', 'FALSE'),
  table('Keep?', 'x', ''),
  table('cut', '0', '1'),
  table('isSilent', 'no', 'yes'),
  table('do not use', '', 'x'),
  table('type', 'speech', 'silence'),
  table('note', "don't cut", 'cough (remove)'),
  table('marked_for_deletion', 'FALSE', 'TRUE'),
  table('label', 'talk', 'silence 5s'),
  'keep,0,5\ndelete,5,10',
  'a;b;cut\n0;5;no\n5;10;yes',
  '0 5 intro\n5 10 remove the cough',
  '0\t10\tkeep\n5\t12\tcut 2',
  'keep 0:00 - 0:05\ncut 0:05 - 0:10',
  json({}, { keep: false }),
  json({ action: 'keep' }, { action: 'cut' }),
])('keeps only the first span of %j', (text) => expect(spans(text)).toEqual([0, 5]));

test.each([
  table('cut', '1', '2'),
  table('speaker', '0', '1'),
  table('text', 'Remove the lid', 'Drop it in'),
  table('speed,type', '1,speech', '4,silence'),
  '0\t5\tcut to the chase\n5\t10\tthe final cut',
  json({ reviewed: true }, { reviewed: false }),
])('keeps both spans of %j', (text) => expect(spans(text)).toEqual([0, 5, 5, 10]));

test.each([
  ['5\t10\tremove cough', [0, 5, 10, END]],
  ['[{"start":5,"end":10,"cut":true}]', [0, 5, 10, END]],
  ['0,5,cut\n38,,cut', [5, 38]],
  ['0,5,intro\n38,,outro', [0, 5, 38, END]],
  ['0:01 - 0:05\n0:08–0:10 b\n12 --> 13\n14 to 15\n0:20 →', [1, 5, 8, 10, 12, 13, 14, 15, 20, END]],
])('reads %j', (text, expected) => expect(spans(text)).toEqual(expected));

test.each([
  [table('keep', 'yes', 'perhaps'), 3],
  [table('flag', 'TRUE', 'FALSE'), 3],
  [table('keep,label', 'yes,a', 'yes,cut'), 3],
  [`${table('label', 'keep', 'cut')}10,12,cutt`, 4],
  ['0\t5\t1\n5\t10\t0', 2],
  ['0\t5\tcut?', 1],
  ['Parts to remove\n0:01 - 0:05', 1],
  ['0,5,cut: no', 1],
  ['0,5,cut no. 2', 1],
  ['0,,a\n5,10,b', 1],
])('refuses %j on line %i', (text, line) => {
  expect(() => parseCutList(text)).toThrow(expect.objectContaining({ line }));
});

test.each([
  ['{"version":1,"keep":[],"cut":[]}', /"cut"/],
  [json({}, { sped: 2 }), /"sped"/],
  ['0\t5\tthe final cut', /line 1.*a name/],
])('warns of what it passes over in %j', (text, warning) => {
  const warnings = [];
  parseCutList(text, { onWarning: (found) => warnings.push(found) });
  expect(warnings).toEqual([expect.stringMatching(warning)]);
});

const map = TimeMap.fromCutList({ version: 1, keep: [{ start: 2, end: END }] });

test.each(['–>', '—>', '->', '→', '-', '-- >', '=>'])('retimes a cue whose arrow is %s', (arrow) => {
  const text = '0:01.000 – 0:02.000\n';
  for (const encoding of ['utf8', 'utf16le']) {
    const source = Buffer.from(`1\n00:00:05,000 ${arrow} 00:00:06,000\n${text}`, encoding);
    const { bytes } = retimeSubtitleBytes(source, 'srt', map);
    expect(Buffer.from(bytes).toString(encoding)).toBe(`1\n00:00:03,000 --> 00:00:04,000\n${text}`);
  }
});

test.each([
  ['ass', '[Events]\nFormat:_Start,_End,_Text\nDialogue:_0:00:05.00,0:00:06.00,a_b\n', ''],
  ['ass', '_Dialogue_:_0,0:00:05.00,0:00:06.00,a\n', 'Dialogue: 0,0:00:00.00,0:00:01.00,gone\n'],
  ['srt', '1_\n_00:00:05,000 --> 00:00:06,000\na\n_\n', '_2\n00:00:00,000 --> 00:00:01,000\ngone\n'],
])('retimes %s with no-break spaces: %j', (format, kept, gone) => {
  for (const encoding of ['utf8', 'latin1', 'utf16le']) {
    const encode = (text) => Buffer.from(text.replaceAll('_', '\xa0'), encoding);
    const { bytes } = retimeSubtitleBytes(encode(kept + gone), format, map);
    expect(Buffer.from(bytes)).toEqual(encode(kept.replace(':05', ':03').replace(':06', ':04')));
  }
});

test.each([
  ['srt', '1\n00：00：05,000 --> 00：00：06,000\na'],
  ['ass', 'Format: Layer, Start, End\nDialogue: 0:00:05.00,0:00:06.00,a'],
  ['srt', '1\n00:00:05 → 00:00:06\na'],
  ['ass', '[Events]\nDialogue: 0,0:00:05,0:00:06,a'],
])('refuses unreadable times in %s with their line', (format, text) => {
  expect(() => retimeSubtitleBytes(Buffer.from(text), format, map)).toThrow(/line 2/);
});
