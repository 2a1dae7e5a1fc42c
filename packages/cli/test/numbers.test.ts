import { expect, test } from 'vitest';
import { joinSplitValues } from '../src/options/argv.js';
import {
  parseMargins,
  parseSampleRate,
  parseSeconds,
  parseShare,
  parseThreshold,
  parseTracks,
} from '../src/options/numbers.js';

test.each(['-40', '-40dB', '-40db', '-40 dB', '\u221240dB', '\u201340', '-40,0', '-40 dBFS'])(
  '%j is -40 dB',
  (text) => {
    expect(parseThreshold(text)).toBe(-40);
  },
);

test.each(['0.7', '.7', '0,7', '0.7s', '0,7 s', '700ms', '700 MS', '7e-1'])('%j is 0.7 seconds', (text) => {
  expect(parseSeconds(text)).toBe(0.7);
});

test.each(['44100', '44.1k', '44,1 kHz', '44,100', '44100Hz'])('%j is 44,100 samples a second', (text) => {
  expect(parseSampleRate(text)).toBe(44100);
});

test.each(['', ' ', 'abc', '-1', '1.2.3', '0x10', 'Infinity', '1e999', '5m', '1,500ms', '1constructor'])(
  '%j is refused as a time',
  (text) => expect(() => parseSeconds(text)).toThrow(),
);

test('a positive threshold is refused with the likely one', () => {
  expect(() => parseThreshold('40dB')).toThrow('try -40dB');
});

test('one margin serves both sides, and two are before and after', () => {
  expect(parseMargins('200ms')).toEqual({ beforeSeconds: 0.2, afterSeconds: 0.2 });
  expect(parseMargins('0.1,0.3')).toEqual({ beforeSeconds: 0.1, afterSeconds: 0.3 });
  expect(parseMargins('0,5')).toEqual({ beforeSeconds: 0, afterSeconds: 5, decimalReading: '0.5' });
  expect(() => parseMargins('0,1,0,3')).toThrow('decimal points');
});

test('track lists add up, without repeats', () => {
  expect(parseTracks('2 0,1', [0])).toEqual([0, 2, 1]);
});

test.each([
  ['--merge-audio talk.mp4', ['--merge-audio=all', 'talk.mp4']],
  ['--merge-audio 1,intro.mp4', ['--merge-audio=all', '1,intro.mp4']],
  ['--merge-audio 0,2 talk.mp4', ['--merge-audio=0,2', 'talk.mp4']],
  ['--merge-audio 0 2', ['--merge-audio=0 2']],
  ['-n -40 dB talk.mp4', ['-n', '-40dB', 'talk.mp4']],
  ['--noise-threshold=-40 dB', ['--noise-threshold=-40dB']],
  ['-d 1 db', ['-d', '1', 'db']],
  ['--denoise 1.mp4', ['--denoise=on', '1.mp4']],
  ['--denoise 80% talk.mp4', ['--denoise=80%', 'talk.mp4']],
])('%s is read as %j', (line, args) => {
  expect(joinSplitValues(line.split(' '))).toEqual(args);
});

test('a share is a percentage or a fraction', () => {
  expect(['25%', '25 %', '0.25', '0,25', '100%', '0'].map(parseShare)).toEqual([0.25, 0.25, 0.25, 0.25, 1, 0]);
  for (const text of ['25', '101%', '-5%', '0.5s', '%']) expect(() => parseShare(text)).toThrow('such as 25%');
  expect(() => parseSeconds('25%')).toThrow('Give a time');
});
