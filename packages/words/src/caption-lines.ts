import { endsClause, endsSentence } from './text.js';

/** What a line is never broken within. Its times are on the result's clock. */
export interface Unit {
  readonly text: string;
  /** What parts it from the unit before, on the same line. */
  readonly space: string;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly speaker?: string;
  /** Whether a pause, or the edge of a cue, came before it in the recording. */
  readonly isAfterBreak: boolean;
}

export const LINE_COLUMNS = 42;
export const MIN_CUE_SECONDS = 1;
const MAX_CUE_SECONDS = 7;
/** Where people talk at once, a cue for each turn would only flash. */
const MIN_TURN_SECONDS = 0.25;
const WIDE =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe4f\uff00-\uff60\u{20000}-\u{3ffff}\p{Emoji_Presentation}]/gu;

export const columnsOf = (text: string): number => [...text.replace(/\p{Mn}/gu, '').replace(WIDE, '..')].length;
export const lineOf = (units: readonly Unit[]): string =>
  units.map(({ space, text }, index) => (index > 0 ? space : '') + text).join('');

/** Parts the units at sentences, pauses and changes of speaker, but not into phrases shorter than `minSeconds`. */
export function toPhrases(units: readonly Unit[], minSeconds: number): Unit[][] {
  const phrases: Unit[][] = [];
  for (const [index, unit] of units.entries()) {
    const phrase = phrases.at(-1) ?? [];
    const before = units[index - 1];
    const shownSeconds = unit.startSeconds - (phrase[0]?.startSeconds ?? 0);
    const isTurn = unit.speaker !== before?.speaker && shownSeconds >= Math.min(minSeconds, MIN_TURN_SECONDS);
    if (!before || isTurn || (shownSeconds >= minSeconds && (unit.isAfterBreak || endsSentence(before.text))))
      phrases.push([unit]);
    else phrase.push(unit);
  }
  return phrases;
}

/** Two halves of at most `maxColumns`, as even as punctuation and pauses allow. */
function halve(units: readonly Unit[], maxColumns: number): Unit[][] | undefined {
  const total = columnsOf(lineOf(units));
  let best = { index: 0, cost: Number.POSITIVE_INFINITY };
  let left = 0;
  for (const [index, unit] of units.entries()) {
    const before = units[index - 1];
    if (before) {
      const right = total - left - unit.space.length;
      const pauseSeconds = Math.min(0.5, Math.max(0, unit.startSeconds - before.endSeconds));
      const ease = 0.4 * Number(endsClause(before.text)) + 0.2 * Number(endsSentence(before.text)) + 0.5 * pauseSeconds;
      const cost = Math.abs(left - right) / total - ease;
      if (Math.max(left, right) <= maxColumns && cost < best.cost) best = { index, cost };
      left += unit.space.length;
    }
    left += columnsOf(unit.text);
  }
  return best.index > 0 ? [units.slice(0, best.index), units.slice(best.index)] : undefined;
}

/** A phrase as cues, each of one or two lines. */
export function toCues(phrase: Unit[]): Unit[][][] {
  const lines = columnsOf(lineOf(phrase)) <= LINE_COLUMNS ? [phrase] : halve(phrase, LINE_COLUMNS);
  const seconds = (phrase.at(-1) as Unit).endSeconds - (phrase[0] as Unit).startSeconds;
  if (lines && seconds <= MAX_CUE_SECONDS) return [lines];
  return halve(phrase, Number.POSITIVE_INFINITY)?.flatMap(toCues) ?? [[phrase]];
}
