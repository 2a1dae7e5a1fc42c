import { expect, test } from 'vitest';
import { readTranscript } from '../src/index.js';

const read = (value) => readTranscript(JSON.stringify(value));
const timed = ({ words }) => words.map((word) => `${word.text} ${word.startSeconds}-${word.endSeconds}`);
const listed = (key, ...texts) => texts.map((text, index) => ({ [key]: text, start: index, end: index + 0.5 }));
const tokens = (...texts) =>
  texts.map((text, index) => ({ text, offsets: { from: 1000 * index, to: 1000 * index + 500 } }));

test("joins the parts of Whisper's words", () => {
  const transcript = read({
    language: 'en',
    segments: [{ text: ' An all-new day.', words: listed('word', ' An', ' all', '-new', ' day.') }],
  });
  expect(timed(transcript)).toEqual(['An 0-0.5', 'all-new 1-2.5', 'day. 3-3.5']);
  expect(transcript.language).toBe('en');
});

test("gives the words of OpenAI's API their punctuation, and its language a code", () => {
  const transcript = read({
    language: 'german',
    duration: 4,
    text: 'Ja, "gut" so.',
    words: listed('word', 'Ja', 'gut', 'so'),
  });
  expect(timed(transcript)).toEqual(['Ja, 0-0.5', '"gut" 1-1.5', 'so. 2-2.5']);
  expect(transcript).toMatchObject({ language: 'de', durationSeconds: 4 });
});

test.each([
  ['-ojf', [{ text: " Hushcut's on.", tokens: tokens('[_BEG_]', ' Hush', 'cut', "'s", ' on', '.', '[_TT_50]') }]],
  ['-oj -ml 1', tokens('', ' Hush', 'cut', "'s", ' on', '.')],
])('makes words of the tokens of whisper.cpp %s', (_, transcription) => {
  expect(timed(read({ transcription }))).toEqual(["Hushcut's 1-3.5", 'on. 4-4.5']);
});

test('mends a character that whisper.cpp split between tokens', () => {
  const bytes = Buffer.from('你好').toString('latin1');
  const json = JSON.stringify({ transcription: [{ tokens: tokens(bytes.slice(0, 2), bytes[2], bytes.slice(3)) }] });
  expect(timed(readTranscript(Buffer.from(json, 'latin1')))).toEqual(['你 0-1.5', '好 2-2.5']);
});

test("puts WhisperX's untimed words between their neighbours, and doubts its English", () => {
  const words = [{ word: 'um', start: 1, end: 2 }, { word: '20' }, { word: '€' }, { word: 'mehr', start: 4, end: 5 }];
  const segments = [
    { text: 'um 20 € mehr', words },
    { text: '1 2 3', start: 6, end: 8, words: [] },
  ];
  const transcript = read({ language: 'en', segments, word_segments: words });
  expect(timed(transcript)).toEqual(['um 1-2', '20 € 2-4', 'mehr 4-5', '1 2 3 6-8']);
  expect(transcript.language).toBeUndefined();
});

test("keeps whisper-timestamped's mark apart from the words", () => {
  expect(timed(read({ segments: [{ text: ' So yes', words: listed('text', 'So', '[*]', 'yes') }] }))).toEqual([
    'So 0-0.5',
    '[*] 1-1.5',
    'yes 2-2.5',
  ]);
});

test("merges Deepgram's channels, and reads its utterances only once", () => {
  const channel = (word, start) => ({
    detected_language: 'fr',
    alternatives: [{ transcript: word, words: [{ word, punctuated_word: `${word}.`, start, end: start + 1 }] }],
  });
  const transcript = read({
    results: { channels: [channel('non', 2), channel('oui', 0)], utterances: [{ words: listed('word', 'oui') }] },
  });
  expect(timed(transcript)).toEqual(['oui. 0-1', 'non. 2-3']);
  expect(transcript.words[0].speaker).not.toBe(transcript.words[1].speaker);
  expect(transcript.language).toBe('fr');
});

test("reads AssemblyAI's milliseconds", () => {
  expect(
    read({ audio_duration: 2, language_code: 'en_us', words: [{ text: 'Hi.', start: 170, end: 700, speaker: 'A' }] }),
  ).toEqual({
    language: 'en',
    durationSeconds: 2,
    words: [{ text: 'Hi.', startSeconds: 0.17, endSeconds: 0.7, speaker: 'A' }],
  });
});

test("reads each word of YouTube's rolling captions once", () => {
  const transcript = readTranscript(
    [
      'WEBVTT\nKind: captions\nLanguage: en',
      '00:00:01.000 --> 00:00:02.990 align:start position:0%\n \nsay<00:00:02.000><c> R&amp;D</c>',
      '00:00:02.990 --> 00:00:03.000\nsay R&amp;D\n ',
      '00:00:03.000 --> 00:00:03.990\nsay R&amp;D\nno',
      '00:00:03.990 --> 00:00:04.000\nno\n ',
      '00:00:04.000 --> 00:00:30.000\nno\nno',
    ].join('\n\n'),
  );
  expect(timed(transcript)).toEqual(['say 1-2', 'R&D 2-2.99', 'no 3-3.99', 'no 4-6']);
  expect(transcript.language).toBe('en');
});

test('reads plain subtitles by cue, in UTF-16 too', () => {
  const text =
    '\uFEFF1\r\n00:00:01,000 --> 00:00:02,000\r\n{\\an8}<i>Très</i>\r\nbien\r\n\r\n2\r\n00:00:03,000 --> 00:00:04,000\r\na < b\r\n';
  const transcript = readTranscript(Buffer.from(text, 'utf16le'));
  expect(timed(transcript)).toEqual(['Très bien 1-2', 'a < b 3-4']);
  expect(transcript.isByCue).toBe(true);
});

test.each([
  [JSON.stringify({ segments: listed('text', 'Two words') }), /--word_timestamps True/],
  [JSON.stringify({ transcription: tokens(' Two words') }), /-ojf/],
  [JSON.stringify({ audio_url: '', status: 'queued', words: null }), /"completed"/],
  ['{"segments": [', /not valid JSON/],
  ['{"segments": []}', /no words/],
  ['Just text.', /not a transcript/],
])('refuses %s', (text, message) => {
  expect(() => readTranscript(text)).toThrow(message);
});

test('refuses more than 32 MiB', () => {
  expect(() => readTranscript(new Uint8Array(2 ** 25 + 1))).toThrow(/32 MiB/);
});

const inCyrillic = (text) => Uint8Array.from(text, (c) => c.charCodeAt(0) - (c > 'z' ? 0x350 : 0));
const RUSSIAN = 'Добрый день, сегодня мы поговорим о том, как устроена память компьютера.';
const CUE = '1\n00:00:00,500 --> 00:00:02,700\n';

test.each([
  ['UTF-8 with a stray byte', Buffer.from([...Buffer.from(CUE + RUSSIAN), 0xd0, 0x0a]), `${RUSSIAN}\uFFFD`, []],
  ['UTF-8 with one accent', Buffer.from(`${CUE}un café bien noir`), 'un café bien noir', []],
  ['UTF-8 that holds a replacement character', Buffer.from(`${CUE}it is \uFFFD now`), 'it is \uFFFD now', []],
  ['Windows-1251', inCyrillic(CUE + RUSSIAN), RUSSIAN, [/read as Windows-1251/]],
  ['Windows-1252', Buffer.from(`${CUE}It\x92s 5 \x80 caf\xe9\n`, 'latin1'), 'It’s 5 € café', [/read as Windows-1252/]],
])('reads subtitles in %s, and names only an encoding that it guessed', (_, bytes, said, expected) => {
  const warnings = [];
  const { words } = readTranscript(bytes, { onWarning: (text) => warnings.push(text) });
  expect(words.map(({ text }) => text).join(' ')).toBe(said);
  expect(warnings).toEqual(expected.map((pattern) => expect.stringMatching(pattern)));
});

test('refuses a cue that is over 10,000 lines long, even if they are empty', () => {
  expect(readTranscript(`${CUE}Hi${'\n'.repeat(9_000)}`).words).toHaveLength(1);
  expect(() => readTranscript(`${CUE}Hi${'\n'.repeat(11_000)}`)).toThrow(/line 2: .*10,000 characters/);
});
