import { endsSentence } from '../text.js';
import { type Change, removedCount, type Texts, typedCount } from './changes.js';
import { keysOf, type Token } from './tokens.js';

type Span = readonly [start: number, end: number];

const PHRASE_TOKENS = 5;
/** How far a move is taken to reach beyond its phrases, within their sentence: its ends may have been corrected. */
const REACH_TOKENS = 8;

/** By their content, the phrases of which most tokens lie in the spans. */
function phrasesIn(spans: readonly Span[], tokens: readonly Token[]): [string, Span][] {
  const isChanged = new Uint8Array(tokens.length);
  for (const [start, end] of spans) isChanged.fill(1, start, end);
  const phrases: [string, Span][] = [];
  for (let start = 0, end = PHRASE_TOKENS; end <= tokens.length; start++, end++) {
    const count = isChanged.subarray(start, end).reduce((sum, flag) => sum + flag, 0);
    if (count > PHRASE_TOKENS / 2) phrases.push([keysOf(tokens.slice(start, end)).join(), [start, end]]);
  }
  return phrases;
}

/** By their words in any order, the spans and their sentences that may be too short to hold a phrase. */
function shortPassagesIn(spans: readonly Span[], tokens: readonly Token[]): [string, Span][] {
  const passages = spans.flatMap(([start, end]) => {
    const sentences: Span[] = [];
    for (let from = start, to = start + 1; to <= end; to++) {
      if (to < end && !endsSentence((tokens[to - 1] as Token).text)) continue;
      sentences.push([from, to]);
      from = to;
    }
    return sentences.length > 1 ? [[start, end] as const, ...sentences] : sentences;
  });
  return passages
    .filter(([start, end]) => end - start < 2 * PHRASE_TOKENS)
    .map((span) => [
      keysOf(tokens.slice(...span))
        .sort()
        .join(),
      span,
    ]);
}

function markWithReach(flags: Uint8Array, [start, end]: Span, tokens: readonly Token[]): void {
  const isEdge = (index: number): boolean => endsSentence(tokens[index - 1]?.text ?? '.');
  let from = start;
  let to = end;
  while (from > start - REACH_TOKENS && !isEdge(from)) from--;
  while (to < end + REACH_TOKENS && !isEdge(to)) to++;
  flags.fill(1, from, to);
}

/** Flags the tokens of both texts that went from one place and came back in another. Only those in changes count. */
export function findMoves(changes: readonly Change[], { said, typed }: Texts): { said: Uint8Array; typed: Uint8Array } {
  const moved = { said: new Uint8Array(said.length), typed: new Uint8Array(typed.length) };
  const saidSpan = ({ start, end }: Change): Span => [start, end];
  const typedSpan = ({ typedStart, typedEnd }: Change): Span => [typedStart, typedEnd];

  const gone = phrasesIn(changes.map(saidSpan), said);
  const come = phrasesIn(changes.map(typedSpan), typed);
  const goneKeys = new Map(gone);
  const comeKeys = new Map(come);
  for (const [key, span] of gone) if (comeKeys.has(key)) markWithReach(moved.said, span, said);
  for (const [key, span] of come) if (goneKeys.has(key)) moved.typed.fill(1, ...span);

  // One word for another is a correction. A short addition accounts for one removal: the nearest.
  const isUneven = (change: Change): boolean => removedCount(change) !== 1 || typedCount(change) !== 1;
  const removals = new Map<string, Span[]>();
  for (const [key, span] of shortPassagesIn(changes.filter(isUneven).map(saidSpan), said)) {
    if (!removals.get(key)?.push(span)) removals.set(key, [span]);
  }
  for (const change of changes.filter(isUneven)) {
    const distance = ([start]: Span): number => Math.abs(start - change.start);
    for (const [key, span] of shortPassagesIn([typedSpan(change)], typed)) {
      const nearest = removals
        .get(key)
        ?.sort((a, b) => distance(a) - distance(b))
        .shift();
      if (!nearest) continue;
      moved.said.fill(1, ...nearest);
      moved.typed.fill(1, ...span);
    }
  }
  return moved;
}
