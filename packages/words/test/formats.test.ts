import { retimeSubtitleBytes, TimeMap } from '@hushcut/timeline';
import { expect, test } from 'vitest';
import { markDeleted, markFillers, readTranscript, writeCaptions } from '../src/index.js';
import { ALL, shown, spoken } from './spoken.js';

const SAID = [
  ['So', 0.5, 0.9],
  ['uh,', 1.1, 1.5],
  ['hello.', 1.7, 2.1],
];
const TIMED = ['So 0.5-0.9', 'uh, 1.1-1.5', 'hello. 1.7-2.1'];
const each = (make) => SAID.map(([text, start, end]) => make(text, start, end));
const ms = (seconds) => Math.round(1000 * seconds);
const read = (file) => readTranscript(typeof file === 'string' ? file : JSON.stringify(file));
const round = (seconds) => Number(seconds.toFixed(3));
const timed = ({ words }) => words.map((word) => `${word.text} ${round(word.startSeconds)}-${round(word.endSeconds)}`);
const stamp = (seconds) => `00:00:${seconds.toFixed(3).padStart(6, '0')}`;
const cues = (...all) => all.map(([start, end, text]) => `${stamp(start)} --> ${stamp(end)}\n${text}\n`).join('\n');

const eleven = each((text, start, end) => [
  { text, start, end, type: 'word', speaker_id: 'speaker_0' },
  { text: ' ', start: end, end: end + 0.2, type: 'spacing', speaker_id: 'speaker_0' },
]).flat();
const vosk = each((word, start, end) => ({ result: [{ conf: 1, start, end, word }], text: word }));
const inMs = each((text, start, end) => ({ text, start: ms(start), end: ms(end) }));
const premiere = (words) => ({
  language: 'en-us',
  speakers: [{ id: 'a', name: 'Host' }],
  segments: [{ speaker: 'a', words }],
});
const lasting = each((text, start, end) => ({ text, start, duration: round(end - start), type: 'word', tags: [] }));
const highlighted = (open, close, prefix = '') =>
  cues(
    ...each((word, start, end) => [
      [start, end, prefix + each((text) => (text === word ? open + text + close : text)).join(' ')],
      [end, end + 0.2, `${prefix}So uh, hello.`],
    ])
      .flat()
      .slice(0, -1),
  );

test.each([
  ['ElevenLabs', { language_code: 'eng', words: eleven }, 'en', 'speaker_0'],
  ['ElevenLabs by channel', { transcripts: [{ language_code: 'deu', words: eleven }] }, 'de', 'speaker_0'],
  [
    "ElevenLabs' site",
    {
      language_code: 'eng',
      segments: [{ speaker: { name: 'Ann' }, words: each((text, a, b) => ({ text, start_time: a, end_time: b })) }],
    },
    'en',
    'Ann',
  ],
  ['Premiere', premiere(lasting), 'en', 'Host'],
  ['MacWhisper', { segments: [{ speaker: 'Ann', words: inMs }] }, undefined, 'Ann'],
  ['MacWhisper as a list', [{ words: inMs }]],
  ['Hugging Face', { text: ' So uh, hello.', chunks: each((text, a, b) => ({ text: ` ${text}`, timestamp: [a, b] })) }],
  ['one result of Vosk', { result: vosk.flatMap(({ result }) => result) }],
  ["a list of Vosk's", [...vosk, { text: '' }]],
  ["Vosk's lines", vosk.map((result) => JSON.stringify(result)).join('\r\n')],
  ['what Vosk prints', [{ partial: 'so' }, ...vosk].map((result) => JSON.stringify(result, null, 2)).join('')],
  ["Vosk's alternatives", vosk.map((best) => ({ alternatives: [best, vosk[0]] }))],
  ['vosk-transcriber', { monologues: [{ terms: each((text, start, end) => ({ text, start, end })) }] }],
  [
    'parakeet-mlx',
    {
      sentences: [
        {
          tokens: each((text, start, end) => [
            { text: ` ${text[0]}`, start, end: start + 0.1 },
            { text: text.slice(1), start: start + 0.1, end },
          ]).flat(),
        },
      ],
    },
  ],
  ["Whisper's highlights", highlighted('<u>', '</u>')],
  ["WhisperX's highlights", highlighted('<u>', '</u>', '[SPEAKER_00]: '), undefined, 'SPEAKER_00'],
  ["stable-ts's highlights", highlighted('<font color="#00ff00">', '</font>')],
  ["parakeet-mlx's highlights", `WEBVTT\n\n${highlighted('<b>', '</b>')}`],
  [
    "stable-ts's WebVTT",
    `WEBVTT\n\n${cues([0.5, 2.1, `So<${stamp(0.9)}> <${stamp(1.1)}>uh,<${stamp(1.5)}> <${stamp(1.7)}>hello.`])}`,
  ],
  ["whisper.cpp's cue for each token", cues(...each((text, start, end) => [start, end, ` ${text}`]))],
])('reads %s', (_, file, language, speaker) => {
  const transcript = read(file);
  expect(timed(transcript)).toEqual(TIMED);
  expect([transcript.language, transcript.words[2].speaker, transcript.isByCue]).toEqual([
    language,
    speaker,
    undefined,
  ]);
});

test.each(['disfluency', 'filler'])('cuts what Premiere tags as a %s, and shows nothing for it', (tag) => {
  const transcript = read(premiere(lasting.with(1, { ...lasting[1], text: '', tags: [tag] })));
  expect(shown(markFillers(transcript))).toBe('So [[*]] hello.');
  expect(writeCaptions(transcript, ALL, 'txt')).toBe('Host: So\nhello.\n');
});

test('reads a highlighted line that is said twice, and words that are never highlighted', () => {
  const line = (at) => [
    [at, at + 1, '<u>Take</u> 2 now 3'],
    [at + 1, at + 2, 'Take 2 now 3'],
    [at + 2, at + 3, 'Take 2 <u>now</u> 3'],
  ];
  const twice = ['Take 0-1', '2 1-2', 'now 2-3', '3 3-4', 'Take 4-5', '2 5-6', 'now 6-7', '3 7-8'];
  expect(timed(read(cues(...line(0), ...line(4))))).toEqual(twice);
});

test('reads each highlighted word once where one copy of the line was corrected', () => {
  const text = cues([0, 1, '<u>So</u> it goes, too'], [1, 2, 'So <u>it</u> goes'], [2, 3, 'So it <u>goes</u>']);
  expect(timed(read(text))).toEqual(['So 0-1', 'it 1-2', 'goes 2-3']);
});

test("takes Python's NaN for a missing time, and the same in a text for text", () => {
  const chunks = '{"text": "a:NaN,", "timestamp": [0, 1]}, {"text": "b", "timestamp": [NaN, 2]},';
  expect(timed(read(`{"chunks": [${chunks}]}`))).toEqual(['a:NaN, 0-1', 'b 1-2']);
});

test("drops the spaces that WhisperX's highlights put into Chinese", () => {
  const transcript = read(cues([0, 0.3, '<u>你</u> 好'], [0.3, 0.4, '你好'], [0.4, 0.7, '你 <u>好</u>']));
  expect(writeCaptions(transcript, ALL, 'txt')).toBe('你好\n');
});

test('takes an underlined word for no highlight', () => {
  expect(read(cues([0, 1, 'It is <u>not</u> so'], [1, 2, 'It <u>is</u>'])).isByCue).toBe(true);
});

test.each([
  ['eng', 'en'],
  ['ger', 'de'],
  ['cmn-hans', 'zh'],
  ['yue', 'yue'],
  ['Portuguese', 'pt'],
  ['English (US)', 'en'],
  ['Français', 'fr'],
  ['Türkçe', 'tr'],
  ['und', undefined],
  ['??-??', undefined],
])('understands the language %s', (language, code) => {
  expect(read({ ...premiere(lasting), language }).language).toBe(code);
});

test.each([
  [{ results: { transcripts: [{ transcript: 'So' }], items: [] } }, /Amazon/],
  [{ results: [{ alternatives: [{ transcript: 'So', words: [] }] }] }, /Google/],
  [{ results: [{ alternatives: [{ content: 'So' }] }] }, /Speechmatics/],
  [{ monologues: [{ elements: [{ value: 'So', ts: 0 }] }] }, /Rev/],
  [{ text: 'So', tokens: [{ text: 'So', start_ms: 0 }] }, /Soniox/],
  [{ version: 1, keep: [{ start: 0, end: 1 }] }, /a cut list/],
  ['[Script Info]\n', /ASS/],
  [{ audio_duration: 3, words: each((text, start, end) => ({ text, start, end })) }, /unknown kind/],
  [{ words: inMs }, /unknown kind, with "words"/],
  [{ words: inMs.map(({ text, ...times }) => ({ word: text, ...times })) }, /unknown kind/],
  [{ segments: [{ words: each((word, start) => ({ word, start, duration: 0.4 })) }] }, /unknown kind/],
  [{ text: 'So it is', chunks: [{ text: 'So it is', timestamp: [0, 2] }] }, /return_timestamps="word"/],
])('refuses %j by name', (file, message) => {
  expect(() => read(file)).toThrow(message);
});

const vad = (to) => ({
  transcription: [
    {
      offsets: { from: 500, to },
      tokens: each((text, a, b) => ({ text: ` ${text}`, offsets: { from: ms(a) - 470, to: ms(b) - 470 } })),
    },
  ],
});

test("moves whisper.cpp's --vad tokens to their segment, unless that had a pause taken out", () => {
  expect(timed(read(vad(2100)))).toEqual(TIMED);
  expect(() => read(vad(4000))).toThrow(/without --vad/);
});

test.each([
  ['count from their cue', 0.6, ['Four 4.5-5.1', 'five. 5.1-5.6']],
  ['fit no clock', 30, ['Four five. 4.5-5.6']],
])('keeps words in their cue where the inline times %s', (_, seconds, expected) => {
  const text = cues([0.5, 2, `One<${stamp(1.1)}><c> two</c>`], [4.5, 5.6, `Four<${stamp(seconds)}><c> five.</c>`]);
  expect(timed(read(`WEBVTT\n\n${text}`))).toEqual(['One 0.5-1.1', 'two 1.1-2', ...expected]);
});

test('refuses a cue past the limit wherever it is given, and takes one at it', () => {
  const cue = (length) => cues([0, 5, '天'.repeat(length)]);
  const map = TimeMap.fromCutList(ALL);
  expect(writeCaptions(read(cue(10_000)), ALL, 'srt').match(/天/g)).toHaveLength(10_000);
  expect(() => read(cue(10_001))).toThrow(/line 1: .*10,000 characters/);
  expect(() => read({ words: [{ word: 'a'.repeat(10_001), start: 0, end: 1 }] })).toThrow(/10,000/);
  expect(() => markDeleted(spoken('a b'), cue(10_001))).toThrow(/10,000/);
  expect(() => retimeSubtitleBytes(Buffer.from(cue(10_001)), 'srt', map)).toThrow(/10,000/);
  expect(() => read(cues(...Array(33).fill([0, 50, 'So on'])))).toThrow(/32 words or cues at a time/);
});
