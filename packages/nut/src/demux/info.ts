import { ValueType } from '../format/constants.js';
import { commonTagName, DISPOSITION } from '../format/tag-names.js';
import type { NutMetadata } from '../types.js';
import type { FieldReader } from './field-reader.js';

export interface Info {
  /** -1 for the whole file. */
  readonly streamIndex: number;
  /** 0 when the tags belong to no chapter. */
  readonly chapterId: number;
  readonly metadata: NutMetadata;
}

export function readInfo(reader: FieldReader, streamCount: number): Info {
  const streamIndex = reader.ranged('stream of an info packet', 0, streamCount) - 1;
  const chapterId = reader.signed();
  reader.unsigned(); // chapter start
  reader.unsigned(); // chapter length
  const tags = new Map<string, string>();
  for (let left = reader.unsigned(); left > 0; left--) {
    const name = commonTagName(reader.blob().toString());
    const value = readValue(reader);
    if (value === undefined) continue;
    tags.set(name, name === DISPOSITION && tags.has(name) ? `${tags.get(name)}+${value}` : value);
  }
  return { streamIndex, chapterId, metadata: Object.fromEntries(tags) };
}

/** Passes the two lists, side data and metadata, that open the payload of a version 4 frame. */
export function skipSideData(reader: FieldReader): void {
  for (let list = 0; list < 2; list++) {
    for (let left = reader.unsigned(); left > 0; left--) {
      reader.blob();
      readValue(reader);
    }
  }
}

/** Binary values and timestamps have no text form, and are passed over. */
function readValue(reader: FieldReader): string | undefined {
  const type = reader.signed();
  switch (type) {
    case ValueType.text:
      return reader.blob().toString();
    case ValueType.custom:
      reader.blob();
      reader.blob();
      return undefined;
    case ValueType.signed:
      return String(reader.signed());
    case ValueType.timestamp:
      reader.unsigned();
      return undefined;
    default:
      return type >= 0 ? String(type) : `${reader.signed()}/${ValueType.timestamp - type}`;
  }
}
