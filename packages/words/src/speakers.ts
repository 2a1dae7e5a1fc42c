import { type LevelAt, LOWEST_DB, loudest } from './sound.js';
import { oneLine } from './text.js';
import type { Word } from './transcript.js';

/** What a recogniser calls a voice that it cannot name. */
const LABEL = /^(?:speaker[ _]?)?(?:[\d:?]+|[a-z])$|^unknown/i;

/** What captions call each speaker. A lone voice that has only a label goes unnamed. */
export function namesOf(words: readonly Word[]): Map<string | undefined, string> {
  const speakers = [...new Set(words.flatMap(({ speaker }) => speaker || []))];
  const shown = speakers.filter((speaker) => speakers.length > 1 || !LABEL.test(speaker));
  return new Map(shown.map((speaker) => [speaker, oneLine(speaker).replace(/^(?:[\d:?]+|[A-Z])$/, 'Speaker $&')]));
}

/** A text without the names that open its lines, as they do in captions. */
export function withoutNames(text: string, words: readonly Word[]): string {
  const names = new Set(namesOf(words).values());
  return text.replace(/^(.{1,200}?):(?=\s|$)/gm, (opening, name: string) => (names.has(name.trim()) ? '' : opening));
}

export interface Microphone {
  readonly name: string;
  readonly levelAt: LevelAt;
}

/**
 * Gives each word to the microphone that it is loudest in. One that is quieter at its loudest may have less gain, or may
 * only hear the others, so half of that difference is made up.
 */
export function withSpeakers(words: readonly Word[], microphones: readonly Microphone[]): readonly Word[] {
  if (new Set(microphones.map(({ name }) => name)).size < 2) return words;
  const scores = microphones.map(({ levelAt }) => {
    const dbs = words.map(({ startSeconds, endSeconds }) =>
      Math.max(LOWEST_DB, loudest(levelAt, startSeconds, endSeconds)),
    );
    const topDb = dbs.reduce((most, db) => Math.max(most, db), LOWEST_DB);
    return dbs.map((db) => db - topDb / 2);
  });
  return words.map((word, at) => {
    const own = scores.map((dbs) => dbs[at] as number);
    return { ...word, speaker: microphones[own.indexOf(Math.max(...own))]?.name };
  });
}
