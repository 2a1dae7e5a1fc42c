import { expect, test } from 'vitest';
import { markFillers, markRetakes } from '../src/index.js';
import { byCue, shown, spoken } from './spoken.js';

const marked = (transcript) => shown(markRetakes(transcript).transcript);
const said = (text) => spoken(text.replace(/[[\]]/g, ''), { language: 'en' });
const stripped = (text) => text.toLowerCase().replace(/[.,?!]/g, '');

const RETAKES = [
  'Hello. | [So we went to the,] so we went to the shop.',
  '[The results came in on Monday.] | The results came in on Monday. Good.',
  '[The results came in on Monday. | The results came in,] | the results came in on Monday.',
  '[It rained all day long. We stayed in.] | It rained all day long. We stayed in.',
  '[We have to, um,] we have to leave.',
  '[Open the, uh, second tab first. Sorry, let me say that again.] Open the second tab first.',
  '[Set the oven to 200, sorry,] set the oven to 180 degrees.',
  "[We're gonna pick a colour for the walls.] | We are going to pick the color for the walls.",
  '[You can run hush cut on any file.] | You can run hushcut on any file.',
  '[Now open the confi-] now open the configuration.',
  'Then you look [at the top of the,] at the top of the page.',
  '[今天 我们 来 看 一下 这个，] 今天 我们 来 看 一下 这个 问题。',
  '[今日 は 新しい カメラ を、 すみません、] 今日は 新しい カメラを 紹介します。',
];

test.each(RETAKES.flatMap((text) => [text, stripped(text)]))('keeps the last take of: %s', (text) => {
  expect(marked(said(text))).toBe(text.replaceAll('| ', ''));
});

const MEANT = [
  'It is very, very, very, very good.',
  'She had had enough.',
  'Press A to start the game. Press B to start the game.',
  'After that we switch to plan A. | After that we switch to plan B.',
  'The first train leaves at 15 past. The first train leaves at 50 past.',
  'The lowest value it takes is 5. The lowest value it takes is -5.',
  'The whole thing is written in C. | The whole thing is written in C++.',
  "You should always turn it off first. You shouldn't always turn it off first.",
  'I think that she loves me, | I think that she loves me not.',
  'This will increase the size of the file. This will decrease the size of the file.',
  'We will build the roads, we will build the schools, we will build the homes.',
  'We will never give this up. Not now. We will never give this up.',
  'One two three four five six, one two three four five six.',
  'This is called a binary search tree. | A binary search tree has two branches.',
  'Press the red button one more time. | Press the red button to stop.',
  'Roll the old boat home. | Roll the old boat home. | The wind is cold and the night is long, and we have far to go. | Roll the old boat home.',
  '我们 今天 去 北京 开会。 我们 今天 不 去 北京 开会。',
];

test.each([
  ...MEANT,
  ...MEANT.map(stripped),
  'You left it on the train? You left it on the train.',
  'We can win this race. We can win this race together.',
  'We should not do that. We should not do that.',
  'Easy does it now— easy does it now, boys.',
  'Get out of my house! Get out of my house!',
])('spares: %s', (text) => {
  expect(markRetakes(said(text)).retakes).toEqual([]);
});

const LINE = 'The results came in on Monday.';

test('lists each passage with its times, and leaves its input alone', () => {
  const transcript = said(`Hi. ${LINE} The results came, um, ${LINE}`);
  expect(markRetakes(transcript).retakes).toEqual([
    { startSeconds: 0.4, endSeconds: 2.7, text: LINE },
    { startSeconds: 2.8, endSeconds: 4.3, text: 'The results came, um,' },
  ]);
  expect(transcript.words.some(({ isCut }) => isCut)).toBe(false);
  expect(markRetakes({ words: [] })).toEqual({ transcript: { words: [] }, retakes: [] });
});

test('looks past words that are cut already, and never cuts the only take left', () => {
  const filled = markFillers(said(`The results, like, came in on Monday. ${LINE}`), { others: ['like'] });
  expect(marked(filled)).toBe(`[The results, like, came in on Monday.] ${LINE}`);
  const words = said(`${LINE} ${LINE}`).words.map((word, at) => ({ ...word, isCut: at >= 6 }));
  expect(marked({ words })).toBe(`${LINE} [${LINE}]`);
});

test('cuts only whole cues', () => {
  expect(marked(byCue('Hello.', LINE, 'Sorry.', `${LINE} Good.`))).toBe(`Hello. [${LINE} Sorry.] ${LINE} Good.`);
  expect(markRetakes(byCue(`Hello there. ${LINE}`, LINE)).retakes).toEqual([]);
  expect(markRetakes(byCue(`${LINE} ${LINE}`)).retakes).toEqual([]);
});

test('spares what another speaker says again, and what comes again much later', () => {
  const words = said(`${LINE} ${LINE}`).words.map((word, at) => ({ ...word, speaker: at < 6 ? 'A' : 'B' }));
  expect(markRetakes({ words }).retakes).toEqual([]);
  expect(markRetakes(said(`${LINE} ${'| '.repeat(15)}${LINE}`)).retakes).toEqual([]);
});
