import { expect, test } from 'vitest';
import { markDeleted, markFillers, readTranscript, writeCaptions } from '../src/index.js';
import { ALL, byCue, spoken } from './spoken.js';

const linesOf = (srt) =>
  srt
    .trim()
    .split('\n\n')
    .map((block) => block.split('\n').slice(2));

test("is on the result's clock, and keeps a word that was stretched over a removed pause", () => {
  const words = [
    { text: 'Gone.', startSeconds: 0, endSeconds: 1 },
    { text: 'Stretched.', startSeconds: 2, endSeconds: 9 },
    { text: 'Late.', startSeconds: 14, endSeconds: 15.5 },
  ];
  const keep = [
    { start: 2, end: 2.5 },
    { start: 10, end: 14, speed: 2 },
    { start: 14, end: 16 },
  ];
  expect(writeCaptions({ words }, { version: 1, keep }, 'srt')).toBe(
    '1\n00:00:00,000 --> 00:00:01,000\nStretched.\n\n2\n00:00:02,500 --> 00:00:04,000\nLate.\n',
  );
});

test('mends the capital and the full stop of a cut word', () => {
  const transcript = markFillers(spoken('Uh, we go, uh. Uh, iPhones uh ring [*] here.'));
  expect(writeCaptions(transcript, ALL, 'txt')).toBe('We go.\niPhones ring here.\n');
});

test.each([
  ['words', spoken('some rather long words '.repeat(30).trim()), 42, ' '],
  ['wide characters', spoken('今日 は 天気 が いい '.repeat(30).trim()), 21, ''],
  ['a long cue', byCue('今日は天気がいいですね、'.repeat(8)), 21, ''],
])('breaks %s into at most two short lines, in cues that do not overlap', (_, transcript, limit, space) => {
  const srt = writeCaptions(transcript, ALL, 'srt');
  const cues = linesOf(srt);
  expect(cues.filter((lines) => lines.length > 2 || lines.some((line) => line.length > limit))).toEqual([]);
  expect(cues.flat().join(space)).toBe(transcript.words.map(({ text }) => text).join(space));
  const stamps = srt.match(/[\d:]+,\d+/g);
  expect(stamps).toEqual(stamps.toSorted());
});

test('starts a cue at a sentence, a pause and a new speaker', () => {
  const { words } = spoken('This is one. And then | we stop oh yes');
  const turns = words.map((word, index) => ({ ...word, speaker: index < 7 ? 'A' : 'B' }));
  expect(linesOf(writeCaptions({ words: turns }, ALL, 'srt'))).toEqual([
    ['Speaker A: This is one.'],
    ['And then'],
    ['we stop'],
    ['Speaker B: oh yes'],
  ]);
});

test.each(['srt', 'vtt'])('keeps words as text in %s', (format) => {
  const captions = writeCaptions(byCue('<i>a</i> &amp; -->\n\nb'), ALL, format);
  expect(captions.match(/-->|<i>/g)).toEqual(['-->']);
  expect(readTranscript(captions).words.map(({ text }) => text)).toEqual(['<i>a</i> &amp; --> b']);
});

test('keeps a position tag as text in SubRip', () => {
  expect(writeCaptions(byCue('{\\an8}up'), ALL, 'srt')).toContain('{\u2060\\\u2060an8}up');
});

const vtt = (...texts) =>
  `WEBVTT\n\n${texts.map((text, at) => `00:0${2 * at}.000 --> 00:0${2 * at + 1}.500\n${text}\n`).join('\n')}`;

test.each([
  ['Teams', vtt('<v Ann O&apos;Hara>Shall we?</v>', '<v Ann O&apos;Hara>Now?</v>', '<v Bo>Yes.</v>')],
  ['Zoom', vtt("Ann O'Hara: Shall we?", "Ann O'Hara: Now?", 'Bo: Yes.')],
  ['WhisperX', vtt("[Ann O'Hara]: Shall we?", "[Ann O'Hara]: Now?", '[Bo]: Yes.')],
])("names %s's speakers in every format", (_, text) => {
  const transcript = readTranscript(text);
  const written = (format) => writeCaptions(transcript, ALL, format);
  expect(written('vtt').match(/<v.*/g)).toEqual(["<v Ann O'Hara>Shall we?", "<v Ann O'Hara>Now?", '<v Bo>Yes.']);
  expect(linesOf(written('srt')).flat()).toEqual(["Ann O'Hara: Shall we?", 'Now?', 'Bo: Yes.']);
  expect(written('txt')).toBe("Ann O'Hara: Shall we?\nNow?\n\nBo: Yes.\n");
  for (const format of ['txt', 'srt', 'vtt']) {
    expect(markDeleted(transcript, written(format))).toEqual({ transcript, warnings: [] });
  }
});

test('names both voices of one cue, and takes no lone colon for a name', () => {
  const transcript = readTranscript(vtt('<v Ann>So?\n<v Bo>No.', 'Note: this'));
  expect(writeCaptions(transcript, ALL, 'vtt').match(/^[<N].*/gm)).toEqual(['<v Ann>So? </v><v Bo>No.', 'Note: this']);
});

test.each([
  ['speaker_0', 'Hi.\n'],
  ['Host', 'Host: Hi.\n'],
])('shows a lone speaker, %s, only if that is a name', (speaker, text) => {
  expect(writeCaptions({ words: [{ text: 'Hi.', startSeconds: 0, endSeconds: 1, speaker }] }, ALL, 'txt')).toBe(text);
});

test.each([
  ['Thai', ['สวัส', 'ดี', 'ครับ', ' วัน', 'นี้']],
  ['Chinese', ['你好', ' 我', '用', ' iPhone', ' 拍', '的']],
])('keeps the spaces of %s, and adds none', (_, texts) => {
  const words = texts.map((word, at) => ({ word, text: word, start: at / 4, end: (at + 1) / 4 }));
  const text = texts.join('');
  const files = [
    { segments: [{ text, words }] },
    { segments: [{ words }] },
    { text, words: words.map((word) => ({ ...word, word: word.word.trim() })) },
    { sentences: [{ tokens: words }] },
  ];
  for (const transcript of files.map((file) => readTranscript(JSON.stringify(file)))) {
    for (const format of ['srt', 'vtt', 'txt']) expect(writeCaptions(transcript, ALL, format)).toContain(text);
  }
});

test('gives a line of text to each voice of a cue, and keeps a wide space', () => {
  expect(writeCaptions(readTranscript(vtt('<v Ann>So? Well?\n<v Bo>No.')), ALL, 'txt')).toBe(
    'Ann: So?\nWell?\n\nBo: No.\n',
  );
  const words = ['你好', '\u3000再见'].map((word, at) => ({ word, start: at / 2, end: at / 2 + 0.5 }));
  expect(writeCaptions(readTranscript(JSON.stringify({ words })), ALL, 'txt')).toBe('你好 再见\n');
});

test('keeps the space before a word that is cut', () => {
  const { words } = spoken('ครับ เอ่อ วัน นี้');
  const cut = words.with(1, { ...words[1], isAfterSpace: true, isCut: true });
  expect(writeCaptions({ words: cut }, ALL, 'txt')).toBe('ครับ วันนี้\n');
});
