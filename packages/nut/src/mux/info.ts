import { NutError } from '../error.js';
import { DISPOSITION, storedTagName } from '../format/tag-names.js';
import { valueText } from '../format/value-text.js';
import type { NutChapter, NutHeader, NutValue } from '../types.js';
import { FieldWriter } from './field-writer.js';
import type { TimeBases } from './time-bases.js';
import { writeValues } from './values.js';

// At a longer name or value, ffmpeg logs an error and drops that tag and all that follow it.
const MAX_TAG_NAME_BYTES = 255;
const MAX_TAG_VALUE_BYTES = 1023;

export type Warn = (warning: NutError) => void;
type Tagged = Pick<NutChapter, 'metadata' | 'values'>;

/** The bodies of a header's info packets. Completes `timeBases` with those that they use. */
export function encodeInfo(header: NutHeader, timeBases: TimeBases, warn: Warn): Buffer[] {
  const { streams, chapters = [] } = header;
  for (const { timeBase } of chapters) timeBases.idOf(timeBase);
  for (const value of [header, ...streams, ...chapters].flatMap(({ values }) => Object.values(values ?? {}))) {
    if (typeof value === 'object' && 'ticks' in value) timeBases.idOf(value.timeBase);
  }

  const bodies: Buffer[] = [];
  // The owner is 0 for the file, and otherwise a stream's index plus one.
  for (const [owner, tagged] of [header, ...streams].entries()) {
    const tags = storedTags(tagged, warn);
    if (tags.length === 0) continue;
    // The zeros are the id, start and length of no chapter.
    const out = new FieldWriter().unsigned(owner).signed(0).unsigned(0).unsigned(0);
    writeValues(out, tags, timeBases);
    bodies.push(out.take());
  }
  for (const [position, chapter] of chapters.entries()) {
    const { id = position + 1, streamIndex = -1, timeBase, startTicks, endTicks } = chapter;
    const out = new FieldWriter().unsigned(streamIndex + 1).signed(id);
    out.unsigned(timeBases.pack({ ticks: startTicks, timeBase })).unsigned(endTicks - startTicks);
    writeValues(out, storedTags(chapter, warn), timeBases);
    bodies.push(out.take());
  }
  return bodies;
}

function storedTags({ metadata, values }: Tagged, warn: Warn): [string, NutValue][] {
  const all = new Map<string, NutValue>(Object.entries(metadata ?? {}));
  for (const [name, value] of Object.entries(values ?? {})) {
    // The demuxer gives a number in both forms. Text that differs from it has been edited, and wins.
    if (!all.has(name) || all.get(name) === valueText(value)) all.set(name, value);
  }
  const tags: [string, NutValue][] = [];
  const binaries: [string, NutValue][] = [];
  const tooLong = (message: string): void => warn(new NutError('NUT_TAG_TOO_LONG', 0, message));
  for (const [name, value] of all) {
    const storedName = storedTagName(name);
    if (Buffer.byteLength(storedName) > MAX_TAG_NAME_BYTES) {
      tooLong(`the tag ${name} is left out: ffmpeg reads names of up to ${MAX_TAG_NAME_BYTES} bytes.`);
    } else if (typeof value === 'string') {
      for (const text of name === DISPOSITION ? value.split('+') : [value]) {
        const bytes = Buffer.allocUnsafe(MAX_TAG_VALUE_BYTES);
        // `write` stops before a character that does not fit whole.
        const length = bytes.write(text);
        if (length < Buffer.byteLength(text))
          tooLong(`the tag ${name} is cut to the ${length} bytes that ffmpeg reads.`);
        tags.push([storedName, bytes.toString('utf8', 0, length)]);
      }
    } else if (typeof value === 'object' && 'data' in value && value.data.length > MAX_TAG_VALUE_BYTES) {
      tooLong(`ffmpeg will log an error at the tag ${name}: it reads values of up to ${MAX_TAG_VALUE_BYTES} bytes.`);
      binaries.push([storedName, value]);
    } else {
      tags.push([storedName, value]);
    }
  }
  // A binary value cannot be cut. Last, it costs ffmpeg no other tag.
  return [...tags, ...binaries];
}
