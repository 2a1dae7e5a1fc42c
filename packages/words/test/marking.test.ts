import { expect, test } from 'vitest';
import { markDeleted, markFillers, writeCaptions } from '../src/index.js';
import { ALL, byCue, shown, spoken } from './spoken.js';

test.each([
  ['So this is really quite good.', 'So this is good.', 'So this is [really quite] good.'],
  ['we met twenty five people in new york', 'We met 25 people\r\nin New York!', 'We met 25 people in New York!'],
  [
    'an all female team can not use hushcut here',
    'an all-female team cannot use hush cut here',
    'an all-female team cannot use hush cut here',
  ],
  [
    'and then they would go to example dot com',
    "and then they'd go to example.com",
    "and then they'd go to example.com",
  ],
  ['it costs 20 dollars or 5 percent of that', 'it costs $20 or 5% of that', 'it costs $20 or 5% of that'],
  ['now we recieve uh the mail', 'now we receive the mail', 'now we receive [uh] the mail'],
  [
    'This is gud. Drop all of that. Nxt we go on.',
    'This is gud. Next we go on.',
    'This is gud. [Drop all of that.] Next we go on.',
  ],
  ['Hi. We start now. We start now. Good.', 'Hi. We start now. Good.', 'Hi. [We start now.] We start now. Good.'],
  ['so | we went to the | we went to the shop', 'so we went to the shop', 'so [we went to the] we went to the shop'],
  [
    'The cat sat. The dog ran. The end came.',
    'The cat sat. The end came.',
    'The cat sat. [The dog ran.] The end came.',
  ],
  ['今日 は、 えっと 天気 が いい です。', '今日は、天気が\nいいです。', '今日 は、 [えっと] 天気 が いい です。'],
])('edits "%s" to "%s"', (said, typed, expected) => {
  const { transcript, warnings } = markDeleted(spoken(said), typed);
  expect(shown(transcript)).toBe(expected);
  if (!/they'd/.test(typed)) expect(warnings).toEqual([]);
});

const [A, B, C] = [
  'The first thing is to listen well.',
  'After that we decide what goes.',
  'Only then is a file written out.',
];

test.each([
  [`${B} ${C} ${A}`, /^Moved.*"The first thing.* at 00:00.0/],
  [`${A} A remark that nobody made. ${B} ${C}`, /^Added.*"A remark/],
  [`${A} Hm. ${C}`, /typed in its place.*"After that/],
])('cuts nothing for "%s", and says why', (typed, warning) => {
  const transcript = spoken(`${A} ${B} ${C}`);
  const result = markDeleted(transcript, typed);
  expect(result.transcript.words.filter((word) => word.isCut)).toEqual([]);
  expect(result.warnings).toEqual([expect.stringMatching(warning)]);
});

test('keeps a moved sentence, and cuts the deleted one beside it', () => {
  const { transcript } = markDeleted(spoken(`Thank you. ${A} ${B} ${C}`), `${B} ${C} Thank you.`);
  expect(shown(transcript)).toBe(`Thank you. [${A}] ${B} ${C}`);
});

test('keeps a corrected word whose new spelling is in the deleted passage beside it', () => {
  const gone = 'We once asked if John would come along with us.';
  const { transcript } = markDeleted(spoken(`${A} Thanks to Jon. ${gone} ${C}`), `${A} Thanks to John. ${C}`);
  expect(shown(transcript)).toBe(`${A} Thanks to John. [${gone}] ${C}`);
});

test('aligns a long text in which no phrase is unique', () => {
  const said = Array(300).fill(`${A} ${B} ${C}`).join(' ');
  const typed = Array(300)
    .fill(`${A} ${C.replace('written', 'writen')}`)
    .join(' ');
  const { words } = markDeleted(spoken(said), typed).transcript;
  expect(
    words
      .filter((word) => word.isCut)
      .map(({ text }) => text)
      .join(' '),
  ).toBe(Array(300).fill(B).join(' '));
});

test('reads a legacy code page, and says that it guessed which', () => {
  const { transcript, warnings } = markDeleted(spoken('un cafe bien noir'), Buffer.from('un café bien', 'latin1'));
  expect(shown(transcript)).toBe('un café bien [noir]');
  expect(warnings).toEqual([expect.stringMatching(/Windows-1252/)]);
});

test('takes UTF-8 for UTF-8 even if it holds a replacement character', () => {
  const { transcript, warnings } = markDeleted(spoken('un caf\uFFFD bien noir'), Buffer.from('un caf\uFFFD bien'));
  expect(shown(transcript)).toBe('un caf\uFFFD bien [noir]');
  expect(warnings).toEqual([]);
});

test('cuts only the cues and words that are wholly deleted', () => {
  const { transcript, warnings } = markDeleted(byCue(A, B, C), `${A} Only then is a file.`);
  expect(shown(transcript)).toBe(`${A} [${B}] ${C}`);
  expect(warnings).toEqual([expect.stringMatching(/all of it is deleted.*Only then/)]);
  expect(shown(markDeleted(spoken('我们 今天 讨论 问题'), '我们今讨论问题').transcript)).toBe('我们 今天 讨论 问题');
});

test.each([
  ['A recipe is the way to a good soup and bread.', /almost nothing in common/],
  [' \n', /no words/],
  [`{\\rtf1 ${A}}`, /plain text/],
])('refuses the text "%s"', (typed, message) => {
  expect(() => markDeleted(spoken(`${A} ${B} ${C}`), typed)).toThrow(message);
});

test.each([`${A} | “Well” - it's 3.5% [*] of R&D ?`, '「今日 は」 iPhone を 20 台。', 'สวัสดี ครับ ทุก คน'])(
  'cuts nothing for the unedited text of %s',
  (said) => {
    const text = writeCaptions(spoken(said), ALL, 'txt');
    const { transcript, warnings } = markDeleted(spoken(said), Buffer.from(`\uFEFF${text}`, 'utf16le'));
    expect(transcript.words.filter((word) => word.isCut)).toEqual([]);
    expect(warnings).toEqual([]);
  },
);

test.each([
  ['a tenth of its words', (random) => random() < 0.1],
  ['every other word', (_, index) => index % 2 === 1],
  ['its middle half', (_, index) => index >= 7500 && index < 22_500],
])(
  'leaves the edited text of three hours without %s',
  (_, isDeleted) => {
    let seed = 1;
    const random = () => {
      seed = (seed * 48_271) % 2_147_483_647;
      return seed / 2_147_483_647;
    };
    const said = Array.from({ length: 30_000 }, () => `w${Math.floor(5000 ** random())}`);
    const typed = said.filter((_, index) => !isDeleted(random, index)).join(' ');
    const { words } = markDeleted(spoken(said.join(' ')), typed).transcript;
    const kept = words.filter((word) => !word.isCut).map(({ text }) => text);
    expect(kept.join(' ') === typed).toBe(true);
  },
  30_000,
);

test.each([
  [
    'en',
    'Um, to err is ummm human, uh-huh, uh huh, mm, in the ER er now',
    '[Um,] to err is [ummm] human, uh-huh, uh huh, mm, in the ER [er] now',
  ],
  ['de', 'er kommt äh um ähm acht', 'er kommt [äh] um [ähm] acht'],
  ['pt', 'um dia em casa', 'um dia em casa'],
  ['ja', 'え ー と、 ね え ー', '[え ー と、] ね え ー'],
  [undefined, 'um er uh eh euh ah', 'um er [uh] eh [euh] ah'],
])('marks the hesitations of %s', (language, said, expected) => {
  expect(shown(markFillers(spoken(said, { language })))).toBe(expected);
});

test('marks other fillers, but no phrase across sentences', () => {
  const marked = markFillers(spoken('Uh, You know, I see you. Know this'), {
    hesitations: false,
    others: ['you know'],
  });
  expect(shown(marked)).toBe('Uh, [You know,] I see you. Know this');
  expect(markFillers(spoken('so [*] yes'), { others: ['[*]'] }).words[1].isCut).toBe(true);
});

test('marks a cue that is nothing but fillers', () => {
  expect(shown(markFillers(byCue('Uh, uhm...', 'Uh, yes')))).toBe('[Uh, uhm...] Uh, yes');
});

test.each([
  ['so um yes', undefined, {}, 1],
  ['so uh yes', undefined, {}, 0],
  ['so um yes', undefined, { others: ['um'] }, 0],
  ['um acht', 'de', {}, 0],
])('says when "%s" keeps its "um" for want of a language (%s, %j)', (said, language, options, count) => {
  const warnings = [];
  markFillers(spoken(said, { language }), { ...options, onWarning: (text) => warnings.push(text) });
  expect(warnings).toEqual(Array(count).fill(expect.stringContaining('--filler um')));
});
