import { lastPassing } from '@hushcut/timeline/internal';

// A diff library finds a shortest edit, in time that grows with its square. Here half of three hours may be gone, and
// of equally short edits the one with few, natural edges is wanted. So unique phrases are matched first, as in a
// patience diff, and what lies between them by Gotoh's alignment.

/** Stretches of the two texts, as numbered tokens, with views of the whole's `edges` and `matches`. */
interface Region {
  readonly said: Int32Array;
  readonly typed: Int32Array;
  readonly typedOffset: number;
  readonly edges: Int8Array;
  readonly matches: Int32Array;
}

type Anchor = readonly [said: number, typed: number];

const SMALL_CELLS = 10_000;
const MAX_CELLS = 16_000_000;
const PHRASE_TOKENS = 8;
const NEAR_REPEATS = 8;
// Dearer than a deletion, so that a lone kept word is found; not so dear that a corrected passage is scattered.
const UNMATCHED_COST = 12;
const EDGE_COST = 3;

/** Where the middle of each run of `length` tokens is, by its content. */
function phrasesOf(tokens: Int32Array, length: number): Map<string, number[]> {
  const places = new Map<string, number[]>();
  for (let start = 0; start + length <= tokens.length; start++) {
    const phrase = tokens.subarray(start, start + length).join();
    const middle = start + (length >> 1);
    if (!places.get(phrase)?.push(middle)) places.set(phrase, [middle]);
  }
  return places;
}

/** Pairs the phrases that occur once in each text, or else each with the repeats of about its own rank. */
function anchorsOf({ said, typed }: Region, length: number, takesRepeats = false): Anchor[] {
  const typedPlaces = phrasesOf(typed, length);
  const anchors = [...phrasesOf(said, length)].flatMap(([phrase, places]) => {
    const others = typedPlaces.get(phrase) ?? [];
    if (!takesRepeats && places.length * others.length !== 1) return [];
    return places.flatMap((i, rank) => {
      const middle = Math.floor((rank * others.length) / places.length);
      return others.slice(Math.max(0, middle - NEAR_REPEATS), middle + NEAR_REPEATS).map((j): Anchor => [i, j]);
    });
  });
  // In this order, no chain holds two anchors of one said token.
  return anchors.sort((a, b) => a[0] - b[0] || b[1] - a[1]);
}

/** The longest increasing subsequence, by patience sorting. */
function longestChain(anchors: readonly Anchor[]): Anchor[] {
  interface Link {
    readonly anchor: Anchor;
    readonly before?: Link;
  }
  const tops: Link[] = [];
  for (const anchor of anchors) {
    const below = lastPassing(tops, (top) => top.anchor[1] < anchor[1]);
    tops[below + 1] = { anchor, before: tops[below] };
  }
  const chain: Anchor[] = [];
  for (let link = tops.at(-1); link; link = link.before) chain.push(link.anchor);
  return chain.reverse();
}

function alignByAnchors(region: Region, length: number, takesRepeats = false): boolean {
  const { said, typed, typedOffset, edges, matches } = region;
  const chain = longestChain(anchorsOf(region, length, takesRepeats));
  if (chain.length === 0) return false;
  let saidFrom = 0;
  let typedFrom = 0;
  for (const [i, j] of [...chain, [said.length, typed.length] as const]) {
    alignRegion({
      said: said.subarray(saidFrom, i),
      typed: typed.subarray(typedFrom, j),
      typedOffset: typedOffset + typedFrom,
      edges: edges.subarray(saidFrom),
      matches: matches.subarray(saidFrom, i),
    });
    if (i < said.length) matches[i] = typedOffset + j;
    saidFrom = i + 1;
    typedFrom = j + 1;
  }
  return true;
}

function isSubsequence({ said, typed }: Region): boolean {
  return said.reduce((found, token) => found + Number(token === typed[found]), 0) === typed.length;
}

const MATCHED = 1;
const CLOSED_DELETION = 2;
const OPENED_DELETION = 4;

/** The cheapest alignment, where a deletion costs only at its edges. */
function alignByGotoh(region: Region): void {
  const { said, typed, typedOffset, edges, matches } = region;
  // If deleting alone explains a good share of the words, it is no chance, however many deletions that takes.
  const isThinned = 4 * typed.length >= said.length && isSubsequence(region);
  const unmatchedCost = isThinned ? 100 * UNMATCHED_COST : UNMATCHED_COST;
  const width = typed.length + 1;
  const steps = new Uint8Array((said.length + 1) * width);
  const edgeCost = (i: number): number => EDGE_COST - (edges[i] as number);
  // The cost of reaching each typed token, outside and inside a deletion.
  const outside = Int32Array.from({ length: width }, (_, j) => j * unmatchedCost);
  const inside = new Int32Array(width).fill(2 ** 29);
  for (let i = 1; i <= said.length; i++) {
    const edge = edgeCost(i - 1);
    let diagonal = 0;
    let diagonalStep = 0;
    let left = 2 ** 29;
    for (let j = 0; j < width; j++) {
      const wasOutside = outside[j] as number;
      const wasInside = inside[j] as number;
      const isMatch = j > 0 && said[i - 1] === typed[j - 1] && diagonal <= left + unmatchedCost;
      const opens = wasOutside + edge < wasInside;
      left = isMatch ? diagonal : left + unmatchedCost;
      outside[j] = left;
      inside[j] = opens ? wasOutside + edge : wasInside;
      steps[i * width + j] = (isMatch ? diagonalStep : 0) | (opens ? OPENED_DELETION : 0);
      diagonal = Math.min(wasOutside, wasInside + edge);
      diagonalStep = diagonal < wasOutside ? MATCHED | CLOSED_DELETION : MATCHED;
    }
  }
  let j = typed.length;
  let isInside = (inside[j] as number) + edgeCost(said.length) < (outside[j] as number);
  for (let i = said.length; i > 0; ) {
    const step = steps[i * width + j] as number;
    if (isInside) {
      isInside = !(step & OPENED_DELETION);
      i--;
      continue;
    }
    j--;
    if (step & MATCHED) {
      matches[--i] = typedOffset + j;
      isInside = (step & CLOSED_DELETION) !== 0;
    }
  }
}

/** For long, repetitive text that deleting alone explains. */
function alignGreedily({ said, typed, typedOffset, matches }: Region): void {
  let j = 0;
  for (const [i, token] of said.entries()) if (token === typed[j]) matches[i] = typedOffset + j++;
}

function alignRegion(region: Region): void {
  const cells = region.said.length * region.typed.length;
  if (cells === 0 || (cells > SMALL_CELLS && alignByAnchors(region, PHRASE_TOKENS))) return;
  if (cells <= MAX_CELLS) alignByGotoh(region);
  else if (alignByAnchors(region, 1)) return;
  else if (isSubsequence(region)) alignGreedily(region);
  else alignByAnchors(region, PHRASE_TOKENS, true);
}

/**
 * For each said token, the typed token that it became, or -1.
 * `edges` tells, from -2 to 1, how natural an edge of a deletion is before each said token, and after the last.
 */
export function align(saidKeys: readonly string[], typedKeys: readonly string[], edges: Int8Array): Int32Array {
  const numbers = new Map([...saidKeys, ...typedKeys].map((key, index) => [key, index]));
  const numbered = (keys: readonly string[]): Int32Array => Int32Array.from(keys, (key) => numbers.get(key) as number);
  const matches = new Int32Array(saidKeys.length).fill(-1);
  alignRegion({ said: numbered(saidKeys), typed: numbered(typedKeys), typedOffset: 0, edges, matches });
  return matches;
}
