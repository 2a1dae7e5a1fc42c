import { lastPassing } from '@hushcut/timeline/internal';
import type { Word } from '@hushcut/words';
import { startsUnspaced } from '@hushcut/words/internal';
import type { WordRange } from '../state/selection.js';

/** Case, accents and punctuation do not count, and a dash is a space. */
const plain = (text: string): string =>
  text
    .normalize('NFD')
    .toLowerCase()
    .replace(/[\p{Pd}/]/gu, ' ')
    .replace(/[\u0300-\u036f]|[^\p{L}\p{M}\p{N}\s]/gu, '')
    .trim();

/** Gives a function that finds a phrase, from the start of a word on. */
export function searcherOf(words: readonly Word[]): (query: string) => WordRange[] {
  const join = (part: string): string => (startsUnspaced(part) || !part ? part : ` ${part}`);
  const spaced = (said: string): string => plain(said).split(/\s+/).map(join).join('');
  let text = '';
  const offsets = words.map((word) => {
    const offset = text.length;
    text += spaced(word.text);
    return offset;
  });
  const wordAt = (place: number): number => lastPassing(offsets, (offset) => offset <= place);
  return (query) => {
    const wanted = spaced(query);
    const found: WordRange[] = [];
    for (let at = wanted ? text.indexOf(wanted) : -1; at >= 0; at = text.indexOf(wanted, at + wanted.length)) {
      found.push({ from: wordAt(at), to: wordAt(at + wanted.length - 1) });
    }
    return found;
  };
}
