import { groups } from './groups.js';
import { endsClause, endsSentence, startsUnspaced } from './text.js';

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

export const columnsOf = (text: string): number =>
  /^[ -~]*$/.test(text) ? text.length : [...text.replace(/\p{Mn}/gu, '').replace(WIDE, '..')].length;
export const lineOf = (units: readonly Unit[]): string =>
  units.map(({ space, text }, index) => (index > 0 ? space : '') + text).join('');

/** Parts the units at sentences, pauses and changes of speaker, but not into phrases shorter than `minSeconds`. */
export function toPhrases(units: Iterable<Unit>, minSeconds: number): Iterable<Unit[]> {
  return groups(units, (unit, before, first) => {
    const shownSeconds = Math.max(0, unit.startSeconds - first.startSeconds);
    const isTurn = unit.speaker !== before.speaker && shownSeconds >= Math.min(minSeconds, MIN_TURN_SECONDS);
    return isTurn || (shownSeconds >= minSeconds && (unit.isAfterBreak || endsSentence(before.text)));
  });
}

/** A unit, the columns of the phrase up to its start and its end, and how well a break suits before it. */
interface Placed {
  readonly unit: Unit;
  readonly from: number;
  readonly to: number;
  readonly ease: number;
}

function easeBetween(before: Unit, unit: Unit): number {
  const pauseSeconds = Math.min(0.5, Math.max(0, unit.startSeconds - before.endSeconds));
  // Thai has spaces where others have commas and full stops.
  const isClauseEnd = endsClause(before.text) || (unit.space !== '' && startsUnspaced(unit.text));
  return 0.4 * Number(isClauseEnd) + 0.2 * Number(endsSentence(before.text)) + 0.5 * pauseSeconds;
}

/** Two halves of at most `maxColumns`, as even as punctuation and pauses allow. */
function halve(units: Placed[], maxColumns: number): Placed[][] | undefined {
  const start = (units[0] as Placed).from;
  const end = (units.at(-1) as Placed).to;
  let best = { index: 0, cost: Number.POSITIVE_INFINITY };
  for (let index = 1; index < units.length; index++) {
    const { from, ease } = units[index] as Placed;
    const left = (units[index - 1] as Placed).to - start;
    const cost = Math.abs(left - (end - from)) / (end - start) - ease;
    if (Math.max(left, end - from) <= maxColumns && cost < best.cost) best = { index, cost };
  }
  return best.index > 0 ? [units.slice(0, best.index), units.slice(best.index)] : undefined;
}

function divide(units: Placed[]): Placed[][][] {
  const first = units[0] as Placed;
  const last = units.at(-1) as Placed;
  const lines = last.to - first.from <= LINE_COLUMNS ? [units] : halve(units, LINE_COLUMNS);
  if (lines && last.unit.endSeconds - first.unit.startSeconds <= MAX_CUE_SECONDS) return [lines];
  return halve(units, Number.POSITIVE_INFINITY)?.flatMap(divide) ?? [[units]];
}

/** A phrase as cues, each of one or two lines. */
export function toCues(phrase: Unit[]): Unit[][][] {
  let to = 0;
  const placed = phrase.map((unit, index) => {
    const from = to + unit.space.length;
    to = from + columnsOf(unit.text);
    return { unit, from, to, ease: easeBetween(phrase[index - 1] ?? unit, unit) };
  });
  return divide(placed).map((lines) => lines.map((line) => line.map(({ unit }) => unit)));
}
