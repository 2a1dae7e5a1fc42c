import { isRecord } from '@hushcut/timeline/internal';
import { asWord, type Piece } from './pieces.js';

export type Fields = Record<string, unknown>;

/** All that lies at a path such as `segments.words`, through any lists on the way. */
const valuesAt = (root: unknown, path: string): unknown[] =>
  path.split('.').reduce((found, key) => found.flatMap((one) => (isRecord(one) ? (one[key] ?? []) : [])), [root]);

export const has = (root: unknown, ...paths: string[]): boolean => paths.some((at) => valuesAt(root, at).length > 0);
export const listAt = (root: unknown, path: string): Fields[] => valuesAt(root, path).filter(isRecord);
export const textOf = (value: unknown): string => (['string', 'number'].includes(typeof value) ? String(value) : '');
export const textAt = (root: unknown, path: string): string => textOf(valuesAt(root, path)[0]);

export function secondsOf(value: unknown, unitsPerSecond = 1): number | undefined {
  const number = textOf(value).trim() ? Number(value) : Number.NaN;
  return Number.isFinite(number) && number >= 0 ? number / unitsPerSecond : undefined;
}

/** A word, from the fields that most recognisers have. */
export function pieceOf(fields: Fields, speaker?: unknown, unitsPerSecond = 1): Piece {
  return {
    text: asWord(textOf(fields.word ?? fields.text)),
    startSeconds: secondsOf(fields.start, unitsPerSecond),
    endSeconds: secondsOf(fields.end, unitsPerSecond),
    speaker: textOf(fields.speaker) || textOf(speaker) || undefined,
  };
}
