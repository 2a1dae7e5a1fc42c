import { InvalidArgumentError } from 'commander';

const QUANTITY = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*([a-z]*|%)$/;
const THOUSANDS = /^[1-9]\d{0,2}[,. ]\d{3}(?!\d)/;
const SECONDS_BY_UNIT = { '': 1, s: 1, sec: 1, ms: 0.001 };

const CLOCK = /^\d{1,6}(:[0-5]\d){1,2}(\.\d+)?$/;

function readClock(text: string): number | undefined {
  return CLOCK.test(text) ? text.split(':').reduce((total, part) => total * 60 + Number(part), 0) : undefined;
}

/** A number with a decimal point or comma, times its unit's factor. Undefined for anything else. */
function readQuantity(text: string, factorByUnit: Readonly<Record<string, number>>): number | undefined {
  // Text pasted from a document has typographic minus signs and dashes.
  const plain = text.normalize('NFKC').replace(/[\u2010-\u2014\u2212]/g, '-');
  const [, digits, unit = ''] = QUANTITY.exec(plain.trim().toLowerCase()) ?? [];
  const value = Number(digits?.replace(',', '.')) * (factorByUnit[unit] ?? Number.NaN);
  // Rounded, so that 700ms is the same number as 0.7.
  return Number.isFinite(value) ? Number(value.toPrecision(15)) : undefined;
}

export function parseThresholdDb(text: string): number {
  const db = readQuantity(text, { '': 1, db: 1, dbfs: 1 });
  if (db === undefined) throw new InvalidArgumentError('Give a level in decibels, such as -40dB, or auto.');
  if (db > 0) throw new InvalidArgumentError(`0 dB is the loudest level, so a threshold is negative: try -${db}dB.`);
  return db;
}

export function parseThreshold(text: string): number | 'auto' {
  return text.trim().toLowerCase() === 'auto' ? 'auto' : parseThresholdDb(text);
}

export function parseSpeed(text: string): number {
  const speed = readQuantity(text.replace('×', 'x'), { '': 1, x: 1 });
  if (speed !== undefined && speed > 1) return speed;
  throw new InvalidArgumentError('Give a factor above 1, such as 4 or 2.5x.');
}

export function parseLoudness(text: string): number {
  const lufs = readQuantity(text, { '': 1, lufs: 1, lkfs: 1, db: 1 });
  if (lufs !== undefined && lufs < 0) return lufs;
  throw new InvalidArgumentError('Give a loudness under 0 LUFS, such as -16.');
}

/** A time with a sign, or a clock. */
export function readOffset(text: string): number | undefined {
  const seconds = readClock(text.replace(/^[+-]/, ''));
  if (seconds === undefined) return readQuantity(text, SECONDS_BY_UNIT);
  return text.startsWith('-') ? -seconds : seconds;
}

export function parseChance(text: string): number {
  const chance = readQuantity(text, { '': 1 });
  if (chance !== undefined && chance > 0 && chance < 1) return chance;
  throw new InvalidArgumentError('Give a number between 0 and 1, such as 0.35.');
}

export function parseShare(text: string): number {
  const share = readQuantity(text, { '': 1, '%': 0.01 });
  if (share !== undefined && share >= 0 && share <= 1) return share;
  throw new InvalidArgumentError('Give a share up to 100% with its percent sign, such as 25%, or a fraction: 0.25.');
}

export function parseSeconds(text: string): number {
  if (THOUSANDS.test(text) && /,.*ms$/i.test(text)) {
    throw new InvalidArgumentError('The comma could mark thousands or decimals: leave it out, or use a point.');
  }
  const seconds = readQuantity(text, SECONDS_BY_UNIT);
  if (seconds === undefined) throw new InvalidArgumentError('Give a time, such as 0.5, 0.5s or 500ms.');
  if (seconds < 0) throw new InvalidArgumentError('A time cannot be negative.');
  return seconds;
}

/** The length of a recording: a time, or a clock as ffmpeg prints it. */
export function parseLength(text: string): number {
  const seconds = readClock(text) ?? readQuantity(text, SECONDS_BY_UNIT);
  if (seconds !== undefined && seconds > 0) return seconds;
  throw new InvalidArgumentError('Give a length above 0, such as 90, 90.5s or 1:30.');
}

export interface Margins {
  readonly beforeSeconds: number;
  readonly afterSeconds: number;
  /** The one number that the text would be, were its comma a decimal one. */
  readonly decimalReading?: string;
}

export function parseMargins(text: string): Margins {
  const [before = '', after = before, ...extra] = text.split(',');
  if (extra.length > 0) throw new InvalidArgumentError('Give one time or two, with decimal points: 0.1 or 0.1,0.3.');
  const margins = { beforeSeconds: parseSeconds(before), afterSeconds: parseSeconds(after) };
  const couldBeDecimal = /^\d+,\d+s?$/.test(text) && margins.afterSeconds > 0;
  return couldBeDecimal ? { ...margins, decimalReading: text.replace(',', '.') } : margins;
}

export function checkArea(text: string): string {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length === 4 && parts.every((part) => /^\d+(\.\d+)?%?$/.test(part))) return parts.join();
  throw new InvalidArgumentError('Give X,Y,W,H in pixels or percentages, such as 0,0,75%,100%.');
}

export function parseSampleRate(text: string): number {
  const ungrouped = THOUSANDS.test(text) && !/k/i.test(text) ? text.replace(/[,. ]/, '') : text;
  const rate = readQuantity(ungrouped, { '': 1, hz: 1, k: 1000, khz: 1000 });
  if (rate !== undefined && Number.isSafeInteger(rate) && rate > 0) return rate;
  throw new InvalidArgumentError('Give samples a second, such as 48000 or 44.1k.');
}

export function parseCount(text: string): number {
  if (/^\d{1,9}$/.test(text) && Number(text) > 0) return Number(text);
  throw new InvalidArgumentError('Give a whole number, 1 or more.');
}

export function parsePort(text: string): number {
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Give a number up to 65535, or 0 for any free port.');
}

export function parseTrack(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Audio tracks are numbered from 0; -l lists them.');
}

/** A repeated flag adds to the tracks named before. */
export function parseTracks(text: string, earlier: number[] | 'all' = []): number[] | 'all' {
  if (text === 'all') return 'all';
  const tracks = text
    .trim()
    .split(/[,\s]+/)
    .map(parseTrack);
  return earlier === 'all' ? 'all' : [...new Set([...earlier, ...tracks])];
}
