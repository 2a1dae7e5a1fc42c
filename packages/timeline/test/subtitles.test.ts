import { expect, test } from 'vitest';
import { retimeSubtitles, TimeMap, toFlicks } from '../src/index.js';

// Drops 2–5 s of two hours.
const map = new TimeMap();
map.extend({ untilFlicks: toFlicks(2), speed: 1 });
map.extend({ untilFlicks: toFlicks(5), speed: 0 });
map.extend({ untilFlicks: toFlicks(7200), speed: 1 });

test.each(['\n', '\r\n', '\r'])('SubRip cues move, shrink or go, with lines that end in %j', (ending) => {
  const file = (...cues) => `\uFEFF${cues.join('\n\n')}`.replaceAll('\n', ending);
  const source = file(
    '1\n00:00:02,500 --> 00:00:04,000\ngone\n\nand so is this',
    '2\n00:00:01,000 --> 00:00:06,250  X1:10 X2:20\n<i>at 00:00:06,250</i> $&',
    '3\n01:00:01,001 --> 01:00:04,000\n1984',
  );
  expect(retimeSubtitles(source, 'srt', map)).toBe(
    file(
      '2\n00:00:01,000 --> 00:00:03,250  X1:10 X2:20\n<i>at 00:00:06,250</i> $&',
      '3\n00:59:58,001 --> 01:00:01,000\n1984',
    ),
  );
});

test('WebVTT keeps its header, notes, names and settings, and times inside a cue move too', () => {
  const head = 'WEBVTT talk\n\nSTYLE\n::cue { color: red }\n\n';
  const source = `${head}quiet\n00:02.000 --> 00:05.000\ngone\n\nNOTE stays\n\nloud\n00:04.000 --> 00:08.000 line:0\na <00:07.000>b\n`;
  expect(retimeSubtitles(source, 'vtt', map)).toBe(
    `${head}NOTE stays\n\nloud\n00:02.000 --> 00:05.000 line:0\na <00:04.000>b\n`,
  );
});

test('ASS events are read by their Format line, and comments stay', () => {
  const head =
    '[V4+ Styles]\nFormat: Name, Fontname\nStyle: A,Arial\n\n[Events]\nFormat: Layer, Style, Start, End, Text\n';
  const note = 'Comment: 0,A,0:00:03.00,0:00:03.00,note\n';
  const source = `${head}${note}Dialogue: 0,A,0:00:03.00,0:00:04.00,gone\nDialogue: 1,A, 0:00:01.50,0:01:00.25,{\\b1}a, 0:00:09.00\n`;
  expect(retimeSubtitles(source, 'ass', map)).toBe(
    `${head}${note}Dialogue: 1,A, 0:00:01.50,0:00:57.25,{\\b1}a, 0:00:09.00\n`,
  );
});

test('a cue of no length stays unless its instant is cut', () => {
  const cue = (second) => `00:00:0${second},000 --> 00:00:0${second},000\nx\n\n`;
  expect(retimeSubtitles(cue(3) + cue(7), 'srt', map)).toBe(cue(4));
});

test.each(['srt', 'vtt', 'ass'])('text without cues comes back as it is from the %s reader', (format) => {
  for (const text of ['', '\n\n', 'a --> b\n[Events]\nDialogue: x']) {
    expect(retimeSubtitles(text, format, map)).toBe(text);
  }
});
