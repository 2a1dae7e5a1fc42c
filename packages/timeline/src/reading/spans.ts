import { type CutList, type KeptSpan, OPEN_END_SECONDS } from '../cut-list.js';

/** What the reader of each format gives. */
export interface Reading {
  readonly list: CutList;
  /** Whether the file says which spans are kept, so that it cannot be meant the other way round. */
  readonly isMarked: boolean;
}

/** Both are sorted and disjoint. */
export function subtract(kept: readonly KeptSpan[], cuts: readonly KeptSpan[]): KeptSpan[] {
  const left: KeptSpan[] = [];
  let next = 0;
  for (const span of kept) {
    let { start } = span;
    for (let cut = cuts[next]; cut && cut.start < span.end; cut = cuts[++next]) {
      if (cut.start > start) left.push({ ...span, start, end: cut.start });
      start = Math.max(start, cut.end);
      if (cut.end > span.end) break;
    }
    if (start < span.end) left.push({ ...span, start });
  }
  return left;
}

/** What a list keeps that names only spans to cut. */
export function restOf(cuts: readonly KeptSpan[], startSeconds: number, warn: (text: string) => void): KeptSpan[] {
  warn('every span is marked as cut, so the rest of the recording is kept.');
  return subtract([{ start: startSeconds, end: OPEN_END_SECONDS }], cuts);
}
