import { InvalidArgumentError } from 'commander';

const QUANTITY = /^([+-]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)\s*([a-z]*|[%×])$/;
const THOUSANDS = /^[1-9]\d{0,2}[,. ]\d{3}(?!\d)/;
const SECONDS_BY_UNIT = { '': 1, s: 1, sec: 1, ms: 0.001 };
const DB_UNITS = { '': 1, db: 1, dbfs: 1 };
const LOUDNESS_UNITS = { '': 1, lufs: 1, lkfs: 1, db: 1 };
const SPEED_UNITS = { '': 1, x: 1, '×': 1 };
const CLOCK = /^\d{1,6}(:[0-5]\d){1,2}(\.\d+)?$/;

type Factors = Readonly<Record<string, number>>;
type Parser = (text: string) => number;
type Offset = readonly [name: string, seconds: number];

function readClock(text: string): number | undefined {
  return CLOCK.test(text) ? text.split(':').reduce((total, part) => total * 60 + Number(part), 0) : undefined;
}

/** A number with a decimal point or comma, times its unit's factor. Undefined for anything else. */
function readQuantity(text: string, factorByUnit: Factors): number | undefined {
  // Text pasted from a document has typographic minus signs and dashes.
  const plain = text.normalize('NFKC').replace(/[\u2010-\u2014\u2212]/g, '-');
  const [, digits, unit = ''] = QUANTITY.exec(plain.trim().toLowerCase()) ?? [];
  const value = Number(digits?.replace(',', '.')) * (factorByUnit[unit] ?? Number.NaN);
  // Rounded, so that 700ms is the same number as 0.7.
  return Number.isFinite(value) ? Number(value.toPrecision(15)) : undefined;
}

function invalid(advice: string): never {
  throw new InvalidArgumentError(advice);
}

/** A parser of quantities in these units, which answers any that it does not accept with `advice`. */
function quantity(factorByUnit: Factors, accepts: (value: number) => boolean, advice: string): Parser {
  return (text) => {
    const value = readQuantity(text, factorByUnit);
    return value !== undefined && accepts(value) ? value : invalid(advice);
  };
}

function wholeNumber(least: number, most: number, advice: string): Parser {
  return (text) =>
    /^\d{1,9}$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : invalid(advice);
}

export const parseCount = wholeNumber(1, Infinity, 'Give a whole number, 1 or more.');
export const parsePort = wholeNumber(0, 65_535, 'Give a number up to 65535, or 0 for any free port.');
export const parseTrack = wholeNumber(0, Infinity, 'Audio tracks are numbered from 0; -l lists them.');
export const parseSpeed = quantity(SPEED_UNITS, (speed) => speed > 1, 'Give a factor above 1, such as 4 or 2.5x.');
export const parsePace = quantity({ ...SPEED_UNITS, '%': 0.01 }, (speed) => speed > 0, 'Give a factor, such as 1.25.');
export const parseLoudness = quantity(LOUDNESS_UNITS, (lufs) => lufs < 0, 'Give a loudness under 0 LUFS, such as -16.');
export const parseChance = quantity({ '': 1 }, (p) => p > 0 && p < 1, 'Give a number between 0 and 1, such as 0.35.');
export const parseShare = quantity(
  { '': 1, '%': 0.01 },
  (share) => share >= 0 && share <= 1,
  'Give a share up to 100% with its percent sign, such as 25%, or a fraction: 0.25.',
);

export const parseStrength = (text: string): number | true => text === 'on' || parseShare(text);

export function parseThreshold(text: string): number | 'auto' {
  if (text.trim().toLowerCase() === 'auto') return 'auto';
  const db = readQuantity(text, DB_UNITS) ?? invalid('Give a level in decibels, such as -40dB, or auto.');
  return db <= 0 ? db : invalid(`0 dB is the loudest level, so a threshold is negative: try -${db}dB.`);
}

/** Adds a `FILE=TIME`, whose time may have a sign, or be a clock. */
export function collectOffset(text: string, earlier: Offset[] = []): Offset[] {
  const [, name, time = ''] = /^(.+)=(.*)$/s.exec(text) ?? [];
  const clock = readClock(time.replace(/^[+-]/, ''));
  const seconds = clock === undefined ? readQuantity(time, SECONDS_BY_UNIT) : time.startsWith('-') ? -clock : clock;
  if (name && seconds !== undefined) return [...earlier, [name, seconds]];
  invalid('Give FILE=TIME, such as guest.wav=2.5 or camera.mp4=-1:30.');
}

export function parseSeconds(text: string): number {
  if (THOUSANDS.test(text) && /,.*ms$/i.test(text)) {
    invalid('The comma could mark thousands or decimals: leave it out, or use a point.');
  }
  const seconds = readQuantity(text, SECONDS_BY_UNIT) ?? invalid('Give a time, such as 0.5, 0.5s or 500ms.');
  return seconds >= 0 ? seconds : invalid('A time cannot be negative.');
}

/** The length of a recording: a time, or a clock as ffmpeg prints it. */
export function parseLength(text: string): number {
  const seconds = readClock(text) ?? readQuantity(text, SECONDS_BY_UNIT);
  if (seconds !== undefined && seconds > 0) return seconds;
  invalid('Give a length above 0, such as 90, 90.5s or 1:30.');
}

interface Margins {
  readonly beforeSeconds: number;
  readonly afterSeconds: number;
  /** The one number that the text would be, were its comma a decimal one. */
  readonly decimalReading?: string;
}

export function parseMargins(text: string): Margins {
  const [before = '', after = before, ...extra] = text.split(',');
  if (extra.length > 0) invalid('Give one time or two, with decimal points: 0.1 or 0.1,0.3.');
  const margins = { beforeSeconds: parseSeconds(before), afterSeconds: parseSeconds(after) };
  const couldBeDecimal = /^\d+,\d+s?$/.test(text) && margins.afterSeconds > 0;
  return couldBeDecimal ? { ...margins, decimalReading: text.replace(',', '.') } : margins;
}

export function checkArea(text: string): string {
  const parts = text.split(',').map((part) => part.trim());
  if (parts.length === 4 && parts.every((part) => /^\d+(\.\d+)?%?$/.test(part))) return parts.join();
  invalid('Give X,Y,W,H in pixels or percentages, such as 0,0,75%,100%.');
}

export function parseSampleRate(text: string): number {
  const ungrouped = THOUSANDS.test(text) && !/k/i.test(text) ? text.replace(/[,. ]/, '') : text;
  const rate = readQuantity(ungrouped, { '': 1, hz: 1, k: 1000, khz: 1000 });
  if (rate !== undefined && Number.isSafeInteger(rate) && rate > 0) return rate;
  invalid('Give samples a second, such as 48000 or 44.1k.');
}

/** A repeated flag adds to the tracks named before. */
export function parseTracks(text: string, earlier: number[] | 'all' = []): number[] | 'all' {
  if (text === 'all') return 'all';
  const words = text.trim().split(/[,\s]+/);
  const tracks = words.map(parseTrack);
  return earlier === 'all' ? 'all' : [...new Set([...earlier, ...tracks])];
}

export function parseIndices(text: string): number[] {
  const words = text.replaceAll('\u2212', '-').split(',');
  if (words.every((word) => /^\s*-?\d{1,12}\s*$/.test(word))) return words.map(Number);
  invalid('Give frame numbers, such as 0,5,-1.');
}

export function parseSize(text: string): { shorterSide: number } | { width: number; height: number } {
  const [, width, height] = /^([1-9]\d{0,4})(?:[x×]([1-9]\d{0,4}))?$/i.exec(text) ?? [];
  if (!width) invalid('Give the shorter side, such as 224, or a size, such as 640x360.');
  return height ? { width: Number(width), height: Number(height) } : { shorterSide: Number(width) };
}
