import { NutError } from '../error.js';
import { STREAM_TYPES, Startcode, ValueType } from '../format/constants.js';
import { DISPOSITION, storedTagName } from '../format/tag-names.js';
import { lowestTerms } from '../format/time.js';
import type { Rational } from '../rational.js';
import type { NutMetadata } from '../types.js';
import { FieldWriter } from './field-writer.js';
import { MAX_DISTANCE_BYTES, PTS_LOW_BITS, writeFrameCodes } from './frame-header.js';
import type { Track } from './track.js';

const VERSION = 3;
// At a longer name or value, ffmpeg logs an error and drops that tag and all that follow it.
const MAX_TAG_NAME_BYTES = 255;
const MAX_TAG_VALUE_BYTES = 1023;

type Warn = (warning: NutError) => void;

/** The main header, stream headers and info packets: the set that opens the file and is repeated in it. */
export function encodeHeaders(
  tracks: readonly Track[],
  timeBases: readonly Rational[],
  fileMetadata: NutMetadata | undefined,
  warn: Warn,
): Buffer {
  const out = new FieldWriter().packet(Startcode.main, mainHeader(tracks.length, timeBases));
  for (const [index, track] of tracks.entries()) out.packet(Startcode.stream, streamHeader(track, index));
  for (const [owner, metadata] of [fileMetadata, ...tracks.map(({ stream }) => stream.metadata)].entries()) {
    const tags = storedTags(metadata ?? {}, warn);
    if (tags.length > 0) out.packet(Startcode.info, info(owner, tags));
  }
  return out.take();
}

function mainHeader(streamCount: number, timeBases: readonly Rational[]): Buffer {
  const out = new FieldWriter().unsigned(VERSION).unsigned(streamCount).unsigned(MAX_DISTANCE_BYTES);
  out.unsigned(timeBases.length);
  for (const { num, den } of timeBases) out.unsigned(num).unsigned(den);
  writeFrameCodes(out);
  // No elision headers. ffmpeg rejects every frame when this count is left out.
  return out.unsigned(0).take();
}

function streamHeader({ stream, timeBaseId, maxPtsDistance }: Track, index: number): Buffer {
  const out = new FieldWriter().unsigned(index).unsigned(STREAM_TYPES.indexOf(stream.type));
  out.blob(Buffer.from(stream.fourcc, 'latin1')).unsigned(timeBaseId).unsigned(PTS_LOW_BITS).unsigned(maxPtsDistance);
  out.unsigned(stream.decodeDelay ?? 0);
  out.unsigned(0); // stream flags
  out.blob(stream.extradata ?? Buffer.alloc(0));
  if (stream.type === 'video') {
    const aspect = stream.sampleAspect ? lowestTerms(stream.sampleAspect) : { num: 0, den: 0 };
    out.unsigned(stream.width).unsigned(stream.height).unsigned(aspect.num).unsigned(aspect.den);
    out.unsigned(0); // colour space: unknown
  } else if (stream.type === 'audio') {
    out.unsigned(stream.sampleRate).unsigned(1).unsigned(stream.channels);
  }
  return out.take();
}

/** `owner` is 0 for the file, and otherwise a stream's index plus one. */
function info(owner: number, tags: readonly [Buffer, Buffer][]): Buffer {
  // The zeros are the id, start and length of no chapter.
  const out = new FieldWriter().unsigned(owner).signed(0).unsigned(0).unsigned(0).unsigned(tags.length);
  for (const [name, value] of tags) out.blob(name).signed(ValueType.text).blob(value);
  return out.take();
}

function storedTags(metadata: NutMetadata, warn: Warn): [Buffer, Buffer][] {
  const tags: [Buffer, Buffer][] = [];
  const tooLong = (message: string): void => warn(new NutError('NUT_TAG_TOO_LONG', 0, message));
  for (const [name, value] of Object.entries(metadata)) {
    const storedName = Buffer.from(storedTagName(name));
    if (storedName.length > MAX_TAG_NAME_BYTES) {
      tooLong(`the tag ${name} is left out: ffmpeg reads names of up to ${MAX_TAG_NAME_BYTES} bytes.`);
      continue;
    }
    for (const text of name === DISPOSITION ? value.split('+') : [value]) {
      const bytes = Buffer.alloc(MAX_TAG_VALUE_BYTES);
      // `write` stops before a character that does not fit whole.
      const length = bytes.write(text);
      if (length < Buffer.byteLength(text)) tooLong(`the tag ${name} is cut to the ${length} bytes that ffmpeg reads.`);
      tags.push([storedName, bytes.subarray(0, length)]);
    }
  }
  return tags;
}
