import { expect, test } from 'vitest';
import { formatChapters, parseChapters } from '../src/index.js';

const read = (text, onWarning?) =>
  parseChapters(text, onWarning).map(({ startSeconds, title }) => [startSeconds, title]);

test.each([
  '0:10 Intro\n1:02:03 2 ways, at 3:00',
  '00:10 - Intro\r\n01:02:03 – 2 ways, at 3:00\r\n',
  '(00:10) Intro\n[1:02:03] 2 ways, at 3:00',
  'Intro 0:10\n2 ways, at 3:00 | 1:02:03',
  '- Intro (0:10)\n- 2 ways, at 3:00 (62:03)',
  '• 0:10 | Intro\n⏱️ 1:02:03: 2 ways, at 3:00',
  '1. 0:10 Intro\n2) 1:02:03 2 ways, at 3:00',
  '1. Intro: 0:10\n2. 2 ways, at 3:00: 1:02:03',
  '**0:10** Intro\n[1:02:03](https://youtu.be/x?t=3723) 2 ways, at 3:00',
  '0:10 - 1:02:03 Intro\n1:02:03-1:10:00 2 ways, at 3:00',
  '1:02:03\t2 ways, at 3:00\n００：１０\u3000Intro',
  '0:10 Intro\n2 ways, at 3:00 1:02:03',
  'time,title\n0:10,Intro\n1:02:03,"2 ways, at 3:00"',
  'Filmed in 16:9 on 2024-05-01.\n7:30 pm every Monday\n\nChapters:\n0:10 Intro\n1:02:03 2 ways, at 3:00\n\nhttp://127.0.0.1:8080\nPsalm 119:89',
])('reads %j', (text) => {
  expect(read(text)).toEqual([
    [10, 'Intro'],
    [3723, '2 ways, at 3:00'],
  ]);
});

test('reads UTF-16, and says which line that ends in a time it passed over', () => {
  const warnings = [];
  const bytes = Buffer.from('\uFEFFWe go live at 18:30\n\n0:00 Café\n0:20 -5 °C', 'utf16le');
  expect(read(bytes, (text) => warnings.push(text))).toEqual([
    [0, 'Café'],
    [20, '-5 °C'],
  ]);
  expect(warnings).toEqual([expect.stringContaining('line 1 ')]);
});

test.each([
  ['Nothing here', /no chapter/],
  ['0:00 a\n1:75 b', /line 2: "1:75" is not a time/],
  ['0:00 a\n0:00 b', /line 2: line 1 has the same time/],
])('refuses %j', (text, message) => expect(() => read(text)).toThrow(message));

test('a saved list starts at 0:00, and has one line for each chapter', () => {
  const chapters = [
    { startSeconds: 5.9, title: 'a\nb' },
    { startSeconds: 615, title: '' },
    { startSeconds: 3723, title: 'c' },
  ];
  expect(formatChapters(chapters)).toBe('0:00 Start\n0:05 a b\n10:15 Chapter 3\n1:02:03 c\n');
});
