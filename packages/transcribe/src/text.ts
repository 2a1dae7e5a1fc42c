import { refuse } from '@hushcut/error';
import type { Word } from '@hushcut/words';
import { isHesitation, keyOf, languageCode, toWords } from '@hushcut/words/internal';
import type { Answer } from './engine.js';

/** Where Whisper's code is not today's. */
const OLD_CODES: Readonly<Record<string, string>> = { fil: 'tl', jv: 'jw', nb: 'no' };

/** Whisper's code for a language's code or name. Undefined for `auto`. */
export function whisperLanguage(given: string): string | undefined {
  if (given === 'auto') return undefined;
  const code =
    languageCode(given) ?? refuse(`"${given}" is no language.\nGive a code such as en or de, or leave it out.`);
  return OLD_CODES[code] ?? code;
}

/** Whisper writes as the text before it was written. After such text it keeps more hesitations and false starts. */
export const PROMPTS: Readonly<Record<string, string | undefined>> = {
  en: 'Um, so, uh, here it is. Uh, I was, I was thinking that, um, we could start. Um, and then, uh, go on. Uh, okay. Um, good.',
  de: 'Ähm, also, äh, hier ist es. Äh, ich, ich dachte, dass wir, ähm, anfangen. Ähm, und dann, äh, weiter. Äh, gut.',
  fr: 'Euh, alors, euh, le voici. Euh, je, je pensais que, euh, on commence. Euh, et puis, euh, on continue. Euh, bon.',
  nl: 'Ehm, dus, eh, hier is het. Eh, ik, ik dacht dat we, ehm, beginnen. Ehm, en dan, eh, verder. Eh, goed.',
  es: 'Ehm, pues, ehm, aquí está. Ehm, yo, yo pensaba que, ehm, empezamos. Ehm, y luego, ehm, seguimos. Ehm, bueno.',
  it: 'Ehm, allora, ehm, eccolo. Ehm, io, io pensavo che, ehm, iniziamo. Ehm, e poi, ehm, andiamo avanti. Ehm, bene.',
};

/** What Whisper writes for a sound, as subtitles do. */
const SOUND = /\[[^\]]*\]|\([^)]*\)|（[^）]*）|\*[^*]+\*|[♪♫]/gu;
/** Nobody says a phrase of up to so many words more often in a row than this. Whisper does, once it is stuck. */
const LOOP = { words: 20, times: 4 };

function withoutLoops(words: readonly Word[]): Word[] {
  const keys = words.map(({ text }) => keyOf(text));
  const isLooped = new Uint8Array(words.length);
  for (let period = 1; period <= LOOP.words; period++) {
    for (let at = period, count = 0; at < keys.length; at++) {
      count = keys[at] === keys[at - period] ? count + 1 : 0;
      if (count >= LOOP.times * period) isLooped.fill(1, at + 1 - count, at + 1);
    }
  }
  return words.filter((_, at) => !isLooped[at]);
}

/** Text in a script without spaces is divided into its words. */
function piecesOf(text: string, language: string): string[] {
  const segmenter = new Intl.Segmenter(language, { granularity: 'word' });
  return Array.from(segmenter.segment(` ${text.replace(SOUND, ' ')}`), ({ segment }) => segment);
}

/** The words that were said in a window. Each has the times of its whole phrase. */
export function wordsOf({ language, segments }: Answer): Word[] {
  const words = segments.flatMap(({ text, t0Ms, t1Ms }) =>
    toWords(
      piecesOf(text, language).map((piece) => ({ text: piece, startSeconds: t0Ms / 1000, endSeconds: t1Ms / 1000 })),
    ),
  );
  return withoutLoops(words).map((word) =>
    isHesitation(keyOf(word.text), language) ? { ...word, isFiller: true } : word,
  );
}
