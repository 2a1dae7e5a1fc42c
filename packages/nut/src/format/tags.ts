import { NutError } from '../error.js';
import type { NutTags, NutValue } from '../types.js';

// At a longer name or value, ffmpeg logs an error and drops that tag and all that follow it.
const MAX_NAME_BYTES = 255;
const MAX_VALUE_BYTES = 1023;
/** Tags that ffmpeg stores under one name and shows under another. */
const COMMON_NAMES = new Map([
  ['Author', 'artist'],
  ['X-CreationTime', 'date'],
  ['SourceFilename', 'filename'],
  ['X-Language', 'language'],
]);
const STORED_NAMES = new Map([...COMMON_NAMES].map(([stored, common]) => [common, stored]));
/** The one tag that is stored once for each of its values. We join them as ffmpeg's flags do: `default+dub`. */
const DISPOSITION = 'Disposition';

export type Entry = readonly [name: string, value: NutValue];
export type Warn = (warning: NutError) => void;

/** How a value appears among the text tags. Binary values and timestamps do not. */
function valueText(value: NutValue): string | undefined {
  if (typeof value !== 'object') return String(value);
  return 'num' in value ? `${value.num}/${value.den}` : undefined;
}

export function fromStoredTags(entries: readonly Entry[]): NutTags {
  const texts = new Map<string, string>();
  const values = new Map<string, NutValue>();
  for (const [storedName, value] of entries) {
    const name = COMMON_NAMES.get(storedName) ?? storedName;
    const text = valueText(value);
    if (typeof value !== 'string') values.set(name, value);
    if (text === undefined) continue;
    texts.set(name, name === DISPOSITION && texts.has(name) ? `${texts.get(name)}+${text}` : text);
  }
  return { metadata: Object.fromEntries(texts), ...(values.size > 0 && { values: Object.fromEntries(values) }) };
}

export function toStoredTags({ metadata, values }: NutTags, warn: Warn): Entry[] {
  const all = new Map<string, NutValue>(Object.entries(metadata ?? {}));
  for (const [name, value] of Object.entries(values ?? {})) {
    // The demuxer gives a number in both forms. Text that differs from it has been edited, and wins.
    if (!all.has(name) || all.get(name) === valueText(value)) all.set(name, value);
  }
  const tags: Entry[] = [];
  const binaries: Entry[] = [];
  const tooLong = (message: string): void => warn(new NutError('NUT_TAG_TOO_LONG', 0, message));
  for (const [name, value] of all) {
    const storedName = STORED_NAMES.get(name) ?? name;
    if (Buffer.byteLength(storedName) > MAX_NAME_BYTES) {
      tooLong(`the tag ${name} is left out: ffmpeg reads names of up to ${MAX_NAME_BYTES} bytes.`);
    } else if (typeof value === 'string') {
      for (const text of name === DISPOSITION ? value.split('+') : [value]) {
        // This stops before a character that does not fit whole.
        const { read, written } = new TextEncoder().encodeInto(text, new Uint8Array(MAX_VALUE_BYTES));
        if (read < text.length) tooLong(`the tag ${name} is cut to the ${written} bytes that ffmpeg reads.`);
        tags.push([storedName, text.slice(0, read)]);
      }
    } else if (typeof value === 'object' && 'data' in value && value.data.length > MAX_VALUE_BYTES) {
      tooLong(`ffmpeg will log an error at the tag ${name}: it reads values of up to ${MAX_VALUE_BYTES} bytes.`);
      binaries.push([storedName, value]);
    } else {
      tags.push([storedName, value]);
    }
  }
  // A binary value cannot be cut. Last, it costs ffmpeg no other tag.
  return [...tags, ...binaries];
}
