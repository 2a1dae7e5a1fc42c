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
