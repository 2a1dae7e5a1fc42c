import { isHesitation } from '../fillers.js';
import { endsSentence } from '../text.js';
import { align } from './align.js';
import { keysOf, likeness, type Token } from './tokens.js';

/** The said tokens from `start` to before `end` became the typed ones from `typedStart` to before `typedEnd`. */
export interface Change {
  start: number;
  end: number;
  typedStart: number;
  typedEnd: number;
}

export interface Texts {
  readonly said: readonly Token[];
  readonly typed: readonly Token[];
  /** See `align`. */
  readonly edges: Int8Array;
  readonly language?: string;
}

export const removedCount = (change: Change): number => change.end - change.start;
export const typedCount = (change: Change): number => change.typedEnd - change.typedStart;
export const removedBy = (change: Change, { said }: Texts): Token[] => said.slice(change.start, change.end);
export const typedBy = (change: Change, { typed }: Texts): Token[] => typed.slice(change.typedStart, change.typedEnd);
export const likenessOf = (change: Change, texts: Texts): number =>
  likeness(removedBy(change, texts), typedBy(change, texts));

/** The least likeness of a word and its corrected spelling. */
export const ALIKE = 0.6;

function shifted({ start, end, typedStart, typedEnd }: Change, by: number): Change {
  return { start: start + by, end: end + by, typedStart: typedStart + by, typedEnd: typedEnd + by };
}

/**
 * Where words repeat, a deletion can lie in several places between `from` and `to`. This takes the earliest of those
 * that have the most natural edges and leave the punctuation that was typed.
 */
function slide(deletion: Change, from: number, to: number, { said, typed, edges }: Texts): Change {
  const differs = (i: number, j: number): number =>
    Number(said[i]?.text.trim().toLowerCase() !== typed[j]?.text.trim().toLowerCase());
  let place = deletion;
  while (place.start > from && said[place.start - 1]?.key === said[place.end - 1]?.key) place = shifted(place, -1);
  let best = { place, score: Number.NEGATIVE_INFINITY };
  for (let differences = 0; ; place = shifted(place, 1)) {
    const { start, end, typedStart } = place;
    const score = (edges[start] as number) + (edges[end] as number) - differences;
    if (score > best.score) best = { place, score };
    if (end >= to || said[start]?.key !== said[end]?.key) return best.place;
    differences += differs(start, typedStart) - differs(end, typedStart);
  }
}

/** The differences between the texts, in order. */
export function findChanges(texts: Texts): Change[] {
  const { said, typed, edges } = texts;
  const changes: Change[] = [];
  let start = 0;
  let typedStart = 0;
  for (const [end, typedEnd] of [...align(keysOf(said), keysOf(typed), edges), typed.length].entries()) {
    if (typedEnd < 0) continue;
    if (end > start || typedEnd > typedStart) changes.push({ start, end, typedStart, typedEnd });
    start = end + 1;
    typedStart = typedEnd + 1;
  }
  for (const [index, change] of changes.entries()) {
    if (typedCount(change) > 0) continue;
    changes[index] = slide(change, changes[index - 1]?.end ?? 0, changes[index + 1]?.start ?? said.length, texts);
  }
  return changes;
}

function removesHesitations(change: Change, texts: Texts): boolean {
  return removedBy(change, texts).every(({ key }) => isHesitation(key, texts.language));
}

/** A respelled word beside a deletion looks like one replacement. This parts them where that is beyond doubt. */
function partCorrections(change: Change, texts: Texts): Change[] {
  if (typedCount(change) === 0 || removedCount(change) <= typedCount(change)) return [change];
  const pair = (start: number, typedStart: number): Change => ({
    start,
    end: start + 1,
    typedStart,
    typedEnd: typedStart + 1,
  });
  const rest = { ...change };
  while (typedCount(rest) > 0) {
    const atStart = likenessOf(pair(rest.start, rest.typedStart), texts);
    const atEnd = likenessOf(pair(rest.end - 1, rest.typedEnd - 1), texts);
    if (Math.max(atStart, atEnd) < ALIKE) return [change];
    if (atStart >= atEnd) {
      rest.start++;
      rest.typedStart++;
    } else {
      rest.end--;
      rest.typedEnd--;
    }
  }
  // "They would" for "they'd" deletes nothing.
  const isPassage =
    removedCount(rest) >= 3 || [rest.start, rest.end].every((i) => endsSentence(texts.said[i - 1]?.text ?? '.'));
  if (!removesHesitations(rest, texts) && !(isPassage && likenessOf(change, texts) < 0.75)) return [change];
  const before = { ...change, end: rest.start, typedEnd: rest.typedStart };
  const after = { ...change, start: rest.end, typedStart: rest.typedEnd };
  return [before, rest, after].filter((part) => removedCount(part) > 0);
}

/** In a reworded passage ("$20" for "20 dollars") a word or two match by chance. What goes beside them is no deletion. */
function joinRewordings(changes: readonly Change[], texts: Texts): Change[] {
  const isRewording = (deletion: Change, other: Change): boolean =>
    typedCount(deletion) === 0 &&
    typedCount(other) > Math.min(1, removedCount(other)) &&
    removedCount(deletion) <= 2 * typedCount(other) + 1 &&
    !removesHesitations(deletion, texts) &&
    likenessOf(other, texts) < ALIKE;
  const joined: Change[] = [];
  for (const change of changes) {
    const last = joined.at(-1);
    if (last && change.start - last.end <= 2 && (isRewording(last, change) || isRewording(change, last))) {
      last.end = change.end;
      last.typedEnd = change.typedEnd;
    } else joined.push({ ...change });
  }
  return joined;
}

/** A word that was corrected beside a long deletion may match by chance within it. This gives it back to its place. */
function rejoinDeletions(changes: readonly Change[], texts: Texts): Change[] {
  const joined: Change[] = [];
  for (const change of changes) {
    const last = joined.at(-1);
    const whole = { ...(last ?? change), end: change.end, typedEnd: change.typedEnd };
    const isStray =
      last &&
      typedCount(last) + typedCount(change) === 0 &&
      typedCount(whole) <= 3 &&
      removedCount(whole) >= 10 &&
      !(texts.edges[last.end] === 1 && texts.edges[change.start] === 1);
    const parts = isStray ? partCorrections(whole, texts) : [];
    if (parts.length > 1) joined.splice(-1, 1, ...parts);
    else joined.push(change);
  }
  return joined;
}

/** The changes as the editor meant them: each a deletion, an addition or a replacement. */
export function interpret(changes: readonly Change[], texts: Texts): Change[] {
  const parted = changes.flatMap((change) => partCorrections(change, texts));
  return joinRewordings(rejoinDeletions(parted, texts), texts);
}
