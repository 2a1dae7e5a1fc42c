import { commonTagName, DISPOSITION } from '../format/tag-names.js';
import { valueText } from '../format/value-text.js';
import type { NutChapter, NutMetadata, NutValue, NutValues } from '../types.js';
import type { FieldReader } from './field-reader.js';
import type { MainHeader } from './main-header.js';
import { readTimestamp, readValues } from './values.js';

export interface Tags {
  readonly metadata: NutMetadata;
  readonly values?: NutValues;
}

export interface Info {
  /** -1 for the whole file. */
  readonly streamIndex: number;
  readonly tags: Tags;
  /** Set when the tags belong to a chapter. */
  readonly chapter: NutChapter | undefined;
}

export function readInfo(reader: FieldReader, { streamCount, timeBases }: MainHeader): Info {
  const streamIndex = reader.ranged('stream of an info packet', 0, streamCount) - 1;
  const id = reader.signed();
  const { ticks: startTicks, timeBase } = readTimestamp(reader, timeBases);
  // ffmpeg stores the length of a chapter that ends before it starts in two's complement.
  const endTicks = startTicks + Math.max(0, Number(BigInt.asIntN(64, BigInt(reader.exact()))));
  const tags = toTags(readValues(reader, timeBases));
  const chapter = { id, ...(streamIndex >= 0 && { streamIndex }), timeBase, startTicks, endTicks, ...tags };
  return { streamIndex, tags, chapter: id === 0 ? undefined : chapter };
}

function toTags(entries: readonly [string, NutValue][]): Tags {
  const texts = new Map<string, string>();
  const values = new Map<string, NutValue>();
  for (const [storedName, value] of entries) {
    const name = commonTagName(storedName);
    const text = valueText(value);
    if (typeof value !== 'string') values.set(name, value);
    if (text === undefined) continue;
    texts.set(name, name === DISPOSITION && texts.has(name) ? `${texts.get(name)}+${text}` : text);
  }
  return { metadata: Object.fromEntries(texts), ...(values.size > 0 && { values: Object.fromEntries(values) }) };
}
