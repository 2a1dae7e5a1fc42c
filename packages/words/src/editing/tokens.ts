import { DISFLUENCY_MARK, UNSPACED } from '../text.js';

/** What two texts are compared by: a word, a symbol that is spoken, or one character of a script without spaces. */
export interface Token {
  /** The same whatever the case and the punctuation. */
  readonly key: string;
  /** As written, with the space before it and the punctuation around it. */
  readonly text: string;
}

const LETTER = `(?:(?![${UNSPACED}])[\\p{L}\\p{N}\\p{M}\\uFFFD])`;
// A row of question marks is what an encoding makes of a word that it lacks the letters for.
const TOKEN = new RegExp(
  `${LETTER}+(?:['’‘\`´\\u00ad]${LETTER}+)*|[\\p{L}\\p{N}]\\p{M}*|[%$€£¥&@°]|(?<!\\S)\\?{2,}`,
  'gu',
);

/** Where, in what stands between two tokens, the second's share begins. */
function openingOf(between: string): number {
  const space = between.search(/\s\S*$/);
  if (space >= 0) return between.slice(0, space).trimEnd().length;
  const bracket = between.search(/[\p{Ps}\p{Pi}]/u);
  return bracket < 0 ? between.length : bracket;
}

export function tokenise(written: string): Token[] {
  const text = ` ${written.replaceAll(DISFLUENCY_MARK, '').trim()}`;
  const tokens: { key: string; text: string }[] = [];
  let cursor = 0;
  for (const { 0: found, index } of text.matchAll(TOKEN)) {
    const between = text.slice(cursor, index);
    const last = tokens.at(-1);
    const opening = last ? openingOf(between) : 0;
    if (last) last.text += between.slice(0, opening);
    const key = found
      .normalize('NFKC')
      .toLowerCase()
      .replace(/['’‘`\u00ad]| \u0301/g, '');
    tokens.push({ key, text: between.slice(opening) + found });
    cursor = index + found.length;
  }
  const last = tokens.at(-1);
  if (last) last.text += text.slice(cursor);
  return tokens;
}

export const keysOf = (tokens: readonly Token[]): string[] => tokens.map(({ key }) => key);
export const textOf = (tokens: readonly Token[]): string => tokens.map(({ text }) => text).join('');

/** From 0 to 1: the share of two spellings that is in their longest common subsequence. Long ones count as unlike. */
export function likeness(first: readonly Token[], second: readonly Token[]): number {
  const [a = '', b = ''] = [first, second].map((tokens) =>
    keysOf(tokens)
      .join('')
      .normalize('NFD')
      .replace(/[\u0300-\u036f]/g, ''),
  );
  if (a === b) return 1;
  if (a.length * b.length > 40_000) return 0;
  let above = new Uint16Array(b.length + 1);
  for (let i = 0; i < a.length; i++) {
    const row = new Uint16Array(b.length + 1);
    for (let j = 0; j < b.length; j++) {
      row[j + 1] = a[i] === b[j] ? (above[j] as number) + 1 : Math.max(above[j + 1] as number, row[j] as number);
    }
    above = row;
  }
  return (2 * (above[b.length] as number)) / (a.length + b.length);
}
