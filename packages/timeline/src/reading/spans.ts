import { type CutList, type KeptSpan, OPEN_END_SECONDS } from '../cut-list.js';
import { without } from '../spans.js';

/** What the reader of each format gives. */
export interface Reading {
  readonly list: CutList;
  /** Whether the file says which spans are kept, so that it cannot be meant the other way round. */
  readonly isMarked: boolean;
}

/** What a list keeps that names only spans to cut. */
export function restOf(cuts: readonly KeptSpan[], startSeconds: number, warn: (text: string) => void): KeptSpan[] {
  warn('every span is marked as cut, so the rest of the recording is kept.');
  return without([{ start: startSeconds, end: OPEN_END_SECONDS }], cuts);
}
