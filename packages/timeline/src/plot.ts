import type { CutList, KeptSpan } from './cut-list.js';
import { toBands } from './plot-bands.js';
import { formatTime } from './reading/time.js';
import { without } from './spans.js';
import { speedOf } from './speed.js';

export interface PlotOptions {
  readonly cutList: CutList;
  /** Drawn as a line, in dBFS. Left out where something other than the level decides. */
  readonly thresholdDb?: number;
  readonly title?: string;
}

/** The lowest and highest level of a stretch of time. */
interface LevelRange {
  readonly lowDb: number;
  readonly highDb: number;
}

const MAX_RANGES = 2048;
const SECONDS_PER_LEVEL = 0.01;
const AREA = { left: 70, top: 60, width: 1100, height: 300 };
const BOTTOM = AREA.top + AREA.height;
const BOTTOM_DB = -100;
const COLOURS = { highDb: '#7fb0d8', lowDb: '#1f5a8a', cut: '#f7cdbb', sped: '#f5e6a3', threshold: '#b3261e' };
const TICK_SECONDS = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600];
const MAX_TICKS = 12;

const tenths = (value: number): number => Math.round(value * 10) / 10;
const yOf = (db: number): number => tenths(AREA.top + AREA.height * Math.min(1, Math.max(0, db / BOTTOM_DB)));

function joined(a: LevelRange, b: LevelRange = a): LevelRange {
  return { lowDb: Math.min(a.lowDb, b.lowDb), highDb: Math.max(a.highDb, b.highDb) };
}

/** XML has no way to spell most control characters or half a surrogate pair, so those are replaced. */
function escaped(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD').replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);
}

function drawBands(kind: 'cut' | 'sped', spans: readonly KeptSpan[], seconds: number): string {
  const rects = toBands(spans, seconds, AREA.width).map(
    ({ firstColumn, columnCount, share }) =>
      `<rect x="${AREA.left + firstColumn}" y="${AREA.top}" width="${columnCount}" height="${AREA.height}" opacity="${share}"/>`,
  );
  return `<g id="${kind}" fill="${COLOURS[kind]}">${rects.join('')}</g>`;
}

function drawAxes(startSeconds: number, seconds: number): string {
  const parts: string[] = [];
  for (let db = 0; db >= BOTTOM_DB; db -= 20) {
    parts.push(`<path stroke="#000" opacity="0.15" d="M${AREA.left} ${yOf(db)}h${AREA.width}"/>`);
    parts.push(`<text x="${AREA.left - 8}" y="${yOf(db) + 4}" text-anchor="end">${db} dB</text>`);
  }
  const step = TICK_SECONDS.find((tick) => seconds / tick <= MAX_TICKS) ?? 3600 * Math.ceil(seconds / 3600 / MAX_TICKS);
  for (let index = Math.ceil(startSeconds / step); index * step <= startSeconds + seconds; index++) {
    const x = tenths(AREA.left + (AREA.width * (index * step - startSeconds)) / seconds);
    parts.push(`<path stroke="#555" d="M${x} ${BOTTOM}v5"/>`);
    parts.push(`<text x="${x}" y="${BOTTOM + 20}" text-anchor="middle">${formatTime(index * step)}</text>`);
  }
  return parts.join('\n');
}

function drawThreshold(db: number): string {
  return `<path id="threshold" stroke="${COLOURS.threshold}" stroke-width="1.5" d="M${AREA.left} ${yOf(db)}h${AREA.width}"/>`;
}

function drawLegend(thresholdDb: number | undefined, hasSped: boolean): string {
  const entries = [
    [COLOURS.highDb, 'highest level'],
    [COLOURS.lowDb, 'lowest level'],
    ...(thresholdDb === undefined ? [] : [[COLOURS.threshold, `threshold ${tenths(thresholdDb)} dB`]]),
    [COLOURS.cut, 'cut'],
    ...(hasSped ? [[COLOURS.sped, 'other speed']] : []),
  ];
  const drawn = entries.map(([colour, name], index) => {
    const x = AREA.left + 170 * index;
    return `<rect x="${x}" y="39" width="12" height="12" fill="${colour}"/><text x="${x + 18}" y="50">${name}</text>`;
  });
  return drawn.join('\n');
}

/** Draws a recording's level, the threshold and the cuts. Its memory is the same however long the recording is. */
export class LevelPlot {
  /** Of equal stretches. When they grow too many, neighbours are joined. */
  #ranges: LevelRange[] = [];
  #levelsPerRange = 1;
  #levelCount = 0;

  /** Takes the next levels, in dBFS, one for each 10 ms from the cut list's start. */
  add(db: readonly number[]): void {
    for (const level of db) {
      if (this.#levelCount === MAX_RANGES * this.#levelsPerRange) {
        this.#ranges = this.#ranges.flatMap((range, index, all) => (index % 2 ? [] : joined(range, all[index + 1])));
        this.#levelsPerRange *= 2;
      }
      const index = Math.floor(this.#levelCount++ / this.#levelsPerRange);
      this.#ranges[index] = joined({ lowDb: level, highDb: level }, this.#ranges[index]);
    }
  }

  /** An SVG document of 1200 by 400 pixels. */
  toSvg({ cutList, thresholdDb, title = 'Level and cuts' }: PlotOptions): string {
    const { start: origin = 0, duration } = cutList;
    const keep = cutList.keep.map((span) => ({ ...span, start: span.start - origin, end: span.end - origin }));
    const seconds = duration
      ? duration - origin
      : Math.max(this.#levelCount * SECONDS_PER_LEVEL, keep.at(-1)?.end ?? 0) || 1;
    const speechSpeed = speedOf({ keep });
    const sped = keep.filter(({ speed = 1 }) => speed !== speechSpeed);
    return `<svg xmlns="http://www.w3.org/2000/svg" width="1200" height="400" viewBox="0 0 1200 400" font-family="sans-serif" font-size="13">
<title>${escaped(title)}</title>
<rect width="1200" height="400" fill="#fff"/>
<text x="${AREA.left}" y="26" font-size="16" font-weight="bold">${escaped(title)}</text>
${drawLegend(thresholdDb, sped.length > 0)}
${drawBands('cut', without([{ start: 0, end: seconds }], keep), seconds)}
${drawBands('sped', sped, seconds)}
${this.#drawLevels('highDb', seconds)}
${this.#drawLevels('lowDb', seconds)}
${drawAxes(origin, seconds)}
${thresholdDb === undefined ? '' : drawThreshold(thresholdDb)}
</svg>
`;
  }

  #drawLevels(edge: keyof LevelRange, seconds: number): string {
    const steps = this.#ranges.map((range, index) => {
      const share = Math.min(1, ((index + 1) * (this.#levelsPerRange * SECONDS_PER_LEVEL)) / seconds);
      return `V${yOf(range[edge])}H${tenths(AREA.left + AREA.width * share)}`;
    });
    return `<path id="${edge}" fill="${COLOURS[edge]}" d="M${AREA.left} ${BOTTOM}${steps.join('')}V${BOTTOM}Z"/>`;
  }
}
