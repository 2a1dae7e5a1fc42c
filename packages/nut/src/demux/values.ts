import { MAX_VALUES, ValueType } from '../format/constants.js';
import { unpackTimestamp } from '../format/time.js';
import type { Rational } from '../rational.js';
import type { NutTimestamp, NutValue } from '../types.js';
import type { FieldReader } from './field-reader.js';

/** A list of named values, as info packets and version 4 frames hold them. */
export function readValues(reader: FieldReader, timeBases: readonly Rational[]): [string, NutValue][] {
  const entries: [string, NutValue][] = [];
  for (let left = reader.ranged('count of tags', 0, MAX_VALUES); left > 0; left--) {
    entries.push([reader.blob().toString(), readValue(reader, timeBases)]);
  }
  return entries;
}

export function readTimestamp(reader: FieldReader, timeBases: readonly Rational[]): NutTimestamp {
  const { ticks, timeBase } = unpackTimestamp(BigInt(reader.exact()), timeBases);
  return { ticks: Number(ticks), timeBase };
}

function readValue(reader: FieldReader, timeBases: readonly Rational[]): NutValue {
  const type = reader.signed();
  switch (type) {
    case ValueType.text:
      return reader.blob().toString();
    case ValueType.custom:
      // Copied, since a frame's elided bytes are restored over the end of its lists.
      return { type: reader.blob().toString(), data: Buffer.from(reader.blob()) };
    case ValueType.signed:
      return reader.signed();
    case ValueType.timestamp:
      return readTimestamp(reader, timeBases);
    default:
      return type >= 0 ? type : { num: reader.signed(), den: ValueType.timestamp - type };
  }
}
