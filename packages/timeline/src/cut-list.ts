/** As the `end` of a span, the end of the recording, whenever that is. It is the latest time a list may hold. */
export const OPEN_END_SECONDS: number = 10_000_000;

/** A stretch of the source to keep, in seconds on the source's clock. */
export interface KeptSpan {
  readonly start: number;
  readonly end: number;
  /** How fast the span plays, from 0.25 to 1000. Default 1. */
  readonly speed?: number;
}

/** What to keep of a recording. Spans are sorted and disjoint. */
export interface CutList {
  readonly version: 1;
  /** Where the source begins, if that is before zero: a microphone may have begun before the video whose clock it is. */
  readonly start?: number;
  /** When the source ends, in seconds. CSV and labels do not state it. */
  readonly duration?: number;
  /** How many seconds the result has before the first span, and after the last. */
  readonly intro?: number;
  readonly outro?: number;
  readonly keep: readonly KeptSpan[];
}

/** The cut list as JSON text, one span to a line. */
export function formatCutList({ version, start, duration, intro, outro, keep }: CutList): string {
  const spans = keep.map(({ start, end, speed }) => `\n    ${JSON.stringify({ start, end, speed })}`).join(',');
  const fields = Object.entries({ version, start, duration, intro, outro }).filter(([, value]) => value !== undefined);
  const head = fields.map(([name, value]) => `\n  "${name}": ${value},`).join('');
  return `{${head}\n  "keep": [${spans}${spans && '\n  '}]\n}\n`;
}
