// False cuts of markRetakes on texts that hold no retakes, and how many synthetic retakes it finds.
// Usage: node bench/retakes.mjs DIR [--list]. Build first. DIR holds .txt files of prose or verse. --list prints each fault.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { markRetakes } from '@hushcut/words';
import { FLUFFS } from './retakes-fluffs.mjs';
import { seededRandom } from './sound.mjs';

const [folder, flag] = process.argv.slice(2);
if (!folder) throw new Error('Name a folder of text files.');
const list = flag === '--list' ? console.error : () => {};

const FORMS = {
  'as written': { hasPunctuation: true, hasPauses: true },
  stripped: { hasPunctuation: false, hasPauses: true },
  'stripped, no pauses': { hasPunctuation: false, hasPauses: false },
};
const segmenter = new Intl.Segmenter(undefined, { granularity: 'word' });
const bare = (text) => text.toLowerCase().replace(/^[^\p{L}\p{N}]+|[^\p{L}\p{N}\p{M}]+$/gu, '');

/** The words of a text, each with the pause that a reader makes after it. */
function read(text) {
  return text
    .split(/\s+/)
    .flatMap((part) =>
      /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}]/u.test(part)
        ? [...segmenter.segment(part)]
            .map(({ segment, isWordLike }) => (isWordLike ? ` ${segment}` : segment))
            .join('')
            .split(' ')
        : part.split(/(?<=—)/),
    )
    .filter(bare)
    .map((text) => ({ text, pause: /[.!?。！？]\W*$/.test(text) ? 0.7 : /[,;:—、，；]\W*$/.test(text) ? 0.3 : 0 }));
}

/** Which words go. */
function cutsOf(script, { hasPunctuation, hasPauses }) {
  let at = 0;
  const words = script.map(({ text, pause }) => {
    const startSeconds = at;
    at += 0.35 + (hasPauses ? pause : 0);
    return { text: hasPunctuation ? text : bare(text), startSeconds, endSeconds: startSeconds + 0.3 };
  });
  const { transcript, retakes } = markRetakes({ words, language: 'en' });
  return { isCut: transcript.words.map(({ isCut }) => Boolean(isCut)), retakes };
}

const draw = (items, random) => items[Math.floor(random() * items.length)];
/** The first three to eight words of a sentence, ended as a recogniser might. */
function opening(sentence, random) {
  const words = sentence.slice(0, 3 + Math.floor(random() * Math.min(6, sentence.length - 3)));
  const text = bare(words.pop().text) + draw([',', '-', '...', '.', ''], random);
  return [...words, { text, pause: 0.8 * random() }];
}
const TALK = ['Sorry.', 'Sorry, let me say that again.', 'No, wait.', 'Oops, one more time.', 'Hang on.'];
/** For each kind of retake, what is said before a sentence. */
const KINDS = {
  'false start': opening,
  'false start, "um"': (sentence, random) => [...opening(sentence, random), ...read('um,')],
  'false start, self-talk': (sentence, random) => [...opening(sentence, random), ...read(draw(TALK, random))],
  sentence: (sentence) => sentence,
  'sentence, misheard': (sentence, random) => {
    const changed = draw(sentence.slice(1, -1), random);
    // An ending, an added article, or another word.
    const others = [[{ ...changed, text: `${bare(changed.text)}s` }], [...read('the'), changed], read('thing')];
    return sentence.flatMap((word) => (word === changed ? draw(others, random) : word));
  },
  'three takes': (sentence, random) => [...sentence, ...opening(sentence, random)],
};

/** Puts a retake before one in ten of the sentences of 6 to 30 words. Its words get a number. */
function withRetakes(script, make) {
  const random = seededRandom(1);
  const fluffed = [];
  let start = 0;
  for (const [at, { pause }] of script.entries()) {
    if (pause < 0.7) continue;
    const sentence = script.slice(start, at + 1);
    if (sentence.length >= 6 && sentence.length <= 30 && random() < 0.1) {
      fluffed.push(...make(sentence, random).map((word) => ({ ...word, take: at })));
      fluffed.at(-1).pause = 0.2 + 1.8 * random();
    }
    for (const word of sentence) fluffed.push(word);
    start = at + 1;
  }
  return fluffed;
}

/** For each retake, whether all of it goes. */
function found(script, form) {
  const { isCut } = cutsOf(script, form);
  const takes = new Map();
  for (const [at, { take }] of script.entries()) if (take) takes.set(take, isCut[at] && takes.get(take) !== false);
  return [...takes.values()];
}

const count = (flags) => flags.filter(Boolean).length;
const share = (flags) => `${((100 * count(flags)) / flags.length).toFixed(0)}%`;
const row = (...cells) => console.log(`| ${cells.join(' | ')} |`);
const forms = Object.entries(FORMS);
const texts = readdirSync(folder)
  .filter((name) => name.endsWith('.txt'))
  .map((name) => ({ name, script: read(readFileSync(join(folder, name), 'utf8')) }));

console.log('Passages and words cut from texts with no retakes. In brackets, how many that is in 10,000 words.');
row('Text', 'Words', ...Object.keys(FORMS));
const results = texts.map(({ name, script }) => {
  const cuts = forms.map(([label, form]) => {
    const { isCut, retakes } = cutsOf(script, form);
    for (const { text } of retakes) list(`  ${name}, ${label}: ${text}`);
    return { passages: retakes.length, words: count(isCut) };
  });
  return { name, length: script.length, cuts };
});
function report(name, some) {
  const sum = (of) => some.reduce((total, result) => total + of(result), 0);
  const length = sum((result) => result.length);
  const rate = (cut) => `${cut} (${((1e4 * cut) / length).toFixed(2)})`;
  const cell = (column) => ['passages', 'words'].map((unit) => rate(sum(({ cuts }) => cuts[column][unit]))).join(', ');
  row(name, length, ...forms.map((_, column) => cell(column)));
}
for (const result of results) report(result.name, [result]);
report('all', results);

console.log('\nSynthetic retakes that go whole. They are put into the first 20,000 words of each text.');
row('Kind', 'Retakes', ...Object.keys(FORMS));
for (const [kind, make] of Object.entries(KINDS)) {
  const scripts = texts.map(({ script }) => withRetakes(script.slice(0, 20_000), make));
  const finds = forms.map(([, form]) => scripts.flatMap((script) => found(script, form)));
  row(kind, finds[0].length, ...finds.map(share));
}
const written = forms.map(([label, form]) =>
  FLUFFS.map((line) => {
    const [before, take, after] = `That is that. ${line}`.split(/[[\]]/).map(read);
    take.at(-1).pause = 0.7;
    const { isCut } = cutsOf([...before, ...take, ...after], form);
    const isRight = isCut.every((cut, at) => cut === (at >= before.length && at < before.length + take.length));
    if (!isRight) list(`  ${isCut.includes(true) ? 'partly' : 'missed'}, ${label}: ${line}`);
    return isRight;
  }),
);
row('written fluffs', FLUFFS.length, ...written.map(share));
