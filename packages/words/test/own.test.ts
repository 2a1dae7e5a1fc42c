import { readTranscript, writeTranscript } from '@hushcut/words';
import { withSpeakers } from '@hushcut/words/internal';
import { expect, test } from 'vitest';

const timed = (words) => words.map((word, at) => ({ ...word, startSeconds: at, endSeconds: at + 0.5 }));

test('what writeTranscript writes reads back whole, with its speakers and its spaces', () => {
  const said = [
    ['Hello,', 'Ann'],
    ['"you".', 'Ann'],
    ['Hi', 'Bob'],
    ['今日', 'Bob', true],
    ['は。', 'Bob'],
  ];
  const words = timed(said.map(([text, speaker, isAfterSpace]) => ({ text, speaker, isAfterSpace })));
  const transcript = { words, language: 'en', durationSeconds: 9 };
  expect(readTranscript(writeTranscript(transcript))).toEqual(transcript);
});

test.each([
  ['at one gain', [-20, -35, -20], [-35, -20, -35], 'Ann Bob Ann'],
  [
    'that has 20 dB less gain, and so hears its speaker lower than the other does',
    [-20, -35, -20],
    [-55, -40, -55],
    'Ann Bob Ann',
  ],
  ['while the other only hears it', [-20, -30, -22], [-35, -45, -37], 'Ann Ann Ann'],
])("gives a word to its speaker's microphone %s", (_, ann, bob, speakers) => {
  const microphone = (name, dbs) => ({ name, levelAt: (step) => dbs[Math.floor(step / 100)] });
  const words = withSpeakers(timed([{}, {}, {}]), [microphone('Ann', ann), microphone('Bob', bob)]);
  expect(words.map(({ speaker }) => speaker).join(' ')).toBe(speakers);
});
