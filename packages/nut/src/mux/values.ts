import { refuseHeader } from '../error.js';
import { MAX_INT32, MAX_PTS, MAX_TIME_BASES, MAX_VALUES, ValueType } from '../format/constants.js';
import type { Entry } from '../format/tags.js';
import { lowestTerms, packTimestamp } from '../format/time.js';
import type { NutTimestamp, NutValue, Rational } from '../types.js';
import type { FieldWriter } from './field-writer.js';

/** A signed number is stored doubled. */
const MAX_VALUE = 2 ** 52;

export const isWhole = (value: number, min = 1, max = MAX_INT32): boolean =>
  Number.isInteger(value) && value >= min && value <= max;

const isText = (text: string): boolean => typeof text === 'string' && !text.includes('\0');

function isValue(value: NutValue): boolean {
  if (typeof value === 'string') return isText(value);
  if (typeof value !== 'object' || value === null) return isWhole(value, -MAX_VALUE, MAX_VALUE);
  if ('data' in value) return isText(value.type) && value.data instanceof Uint8Array && !('ticks' in value);
  if ('ticks' in value)
    return isWhole(value.ticks, 0, MAX_PTS) && isWhole(value.timeBase?.num) && isWhole(value.timeBase.den);
  return isWhole(value.num, -MAX_VALUE, MAX_VALUE) && isWhole(value.den);
}

/** Why these values cannot be stored, if they cannot. */
export function valuesFault(entries: readonly Entry[]): string | undefined {
  if (entries.length > MAX_VALUES) return `a list may hold at most ${MAX_VALUES} values.`;
  const bad = entries.find(([name, value]) => !isText(name) || !isValue(value));
  const kinds = 'text without NUL characters, a whole number, a fraction, a timestamp or binary';
  return bad && `the value ${JSON.stringify(bad[0])} must be ${kinds}.`;
}

/** A list of named values, as info packets and version 4 frames hold them. */
export function writeValues(out: FieldWriter, entries: readonly Entry[], timeBases: TimeBases): FieldWriter {
  out.unsigned(entries.length);
  for (const [name, value] of entries) {
    out.blob(Buffer.from(name));
    if (typeof value === 'string') out.signed(ValueType.text).blob(Buffer.from(value));
    else if (typeof value === 'number') (value < 0 ? out.signed(ValueType.signed) : out).signed(value);
    else if ('data' in value) out.signed(ValueType.custom).blob(Buffer.from(value.type)).blob(value.data);
    else if ('ticks' in value) out.signed(ValueType.timestamp).unsigned(timeBases.pack(value));
    else out.signed(ValueType.timestamp - value.den).signed(value.num);
  }
  return out;
}

/** The main header's table of time bases. Stored timestamps depend on its length, so fill it before keeping any. */
export class TimeBases {
  readonly list: Rational[] = [];
  readonly #ids = new Map<string, number>();

  /** Adds the time base, unless it is there. */
  idOf(timeBase: Rational): number {
    const { num, den } = lowestTerms(timeBase);
    const id = this.#ids.get(`${num}/${den}`) ?? this.list.push({ num, den }) - 1;
    if (id >= MAX_TIME_BASES) refuseHeader(`the header may use at most ${MAX_TIME_BASES} time bases.`);
    this.#ids.set(`${num}/${den}`, id);
    return id;
  }

  pack({ ticks, timeBase }: NutTimestamp): bigint {
    return packTimestamp(ticks, this.idOf(timeBase), this.list.length);
  }
}
