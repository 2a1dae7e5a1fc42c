import { ValueType } from '../format/constants.js';
import type { NutValue } from '../types.js';
import type { FieldWriter } from './field-writer.js';
import type { TimeBases } from './time-bases.js';

/** A list of named values, as info packets and version 4 frames hold them. */
export function writeValues(out: FieldWriter, entries: readonly [string, NutValue][], timeBases: TimeBases): void {
  out.unsigned(entries.length);
  for (const [name, value] of entries) {
    out.blob(Buffer.from(name));
    if (typeof value === 'string') out.signed(ValueType.text).blob(Buffer.from(value));
    else if (typeof value === 'number') (value < 0 ? out.signed(ValueType.signed) : out).signed(value);
    else if ('data' in value) out.signed(ValueType.custom).blob(Buffer.from(value.type)).blob(value.data);
    else if ('ticks' in value) out.signed(ValueType.timestamp).unsigned(timeBases.pack(value));
    else out.signed(ValueType.timestamp - value.den).signed(value.num);
  }
}
