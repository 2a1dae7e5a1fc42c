import { refuseHeader } from '../error.js';
import * as format from '../format/constants.js';
import { type Entry, toStoredTags, type Warn } from '../format/tags.js';
import { lowestTerms } from '../format/time.js';
import type { NutChapter, NutHeader, NutStream, NutTags, Rational } from '../types.js';
import { FieldWriter } from './field-writer.js';
import { MAX_DISTANCE_BYTES, PTS_LOW_BITS, Track, writeFrameCodes } from './track.js';
import { isWhole, type TimeBases, valuesFault, writeValues } from './values.js';

const { MAX_INT32, MAX_PTS, STREAM_TYPES, Startcode } = format;

/** What an info packet says. Its owner is 0 for the file, and otherwise a stream's index plus one. */
interface Info {
  readonly owner: number;
  readonly chapter?: NutChapter & { readonly id: number };
  readonly tags: readonly Entry[];
}

function whole(name: string, value: number, min = 1, max = MAX_INT32): number {
  return isWhole(value, min, max)
    ? value
    : refuseHeader(`${name} is ${value}. Give a whole number from ${min} to ${max}.`);
}

function fraction(name: string, value: Rational): Rational {
  return lowestTerms({ num: whole(`${name}.num`, value?.num), den: whole(`${name}.den`, value?.den) });
}

/** Checks and encodes the set that opens the file and is repeated in it. Fills `timeBases`. */
export function encodeHeaders(header: NutHeader, timeBases: TimeBases, warn: Warn): { bytes: Buffer; tracks: Track[] } {
  const { streams, version = 3 } = header;
  whole('the version', version, 3, 4);
  whole('the number of streams', Array.isArray(streams) ? streams.length : 0, 1, format.MAX_STREAMS);
  const tracks = streams.map((stream, index) => {
    const timeBase = fraction(`streams[${index}].timeBase`, stream?.timeBase);
    return new Track(timeBase, timeBases.idOf(timeBase), stream.decodeDelay ?? 0);
  });
  const infos = infosOf(header, warn);
  // This first round only completes the table of time bases.
  for (const info of infos) infoPacket(info, timeBases);

  const out = new FieldWriter().packet(Startcode.main, mainHeader(version, streams.length, timeBases.list));
  for (const [index, stream] of streams.entries()) {
    out.packet(Startcode.stream, streamHeader(stream, index, tracks[index] as Track));
  }
  for (const info of infos) out.packet(Startcode.info, infoPacket(info, timeBases));
  return { bytes: out.take(), tracks };
}

function mainHeader(version: number, streamCount: number, timeBases: readonly Rational[]): Buffer {
  const out = new FieldWriter().unsigned(version);
  if (version > 3) out.unsigned(1); // minor version
  out.unsigned(streamCount).unsigned(MAX_DISTANCE_BYTES);
  out.unsigned(timeBases.length);
  for (const { num, den } of timeBases) out.unsigned(num).unsigned(den);
  writeFrameCodes(out);
  // No elision headers. ffmpeg rejects every frame when this count is left out.
  out.unsigned(0);
  if (version > 3) out.unsigned(0); // flags
  return out.take();
}

function streamHeader(stream: NutStream, index: number, { timeBaseId, maxPtsDistance, decodeDelay }: Track): Buffer {
  const { type, fourcc, extradata = Buffer.alloc(0) } = stream;
  const name = `streams[${index}]`;
  if (!STREAM_TYPES.includes(type)) refuseHeader(`${name}.type is ${type}. Give one of ${STREAM_TYPES.join(', ')}.`);
  if (typeof fourcc !== 'string' || !/^([^\u0100-\uffff]{2}){1,2}$/.test(fourcc)) {
    refuseHeader(`${name}.fourcc is ${JSON.stringify(fourcc)}. Give 2 or 4 latin1 characters.`);
  }
  if (!(extradata instanceof Uint8Array)) refuseHeader(`${name}.extradata must be a Buffer.`);
  const out = new FieldWriter().unsigned(index).unsigned(STREAM_TYPES.indexOf(type));
  out.blob(Buffer.from(fourcc, 'latin1')).unsigned(timeBaseId).unsigned(PTS_LOW_BITS).unsigned(maxPtsDistance);
  out.unsigned(whole(`${name}.decodeDelay`, decodeDelay, 0, format.MAX_DECODE_DELAY));
  out.unsigned(0); // stream flags
  out.blob(extradata);
  if (type === 'video') {
    const aspect = stream.sampleAspect ? fraction(`${name}.sampleAspect`, stream.sampleAspect) : { num: 0, den: 0 };
    out.unsigned(whole(`${name}.width`, stream.width)).unsigned(whole(`${name}.height`, stream.height));
    out.unsigned(aspect.num).unsigned(aspect.den);
    out.unsigned(0); // colour space: unknown
  } else if (type === 'audio') {
    out.unsigned(whole(`${name}.sampleRate`, stream.sampleRate)).unsigned(1);
    out.unsigned(whole(`${name}.channels`, stream.channels));
  }
  return out.take();
}

function infosOf(header: NutHeader, warn: Warn): Info[] {
  const { streams, chapters = [] } = header;
  const tagsOf = (tags: NutTags): Entry[] => {
    const notText = Object.entries(tags.metadata ?? {}).find(([, text]) => typeof text !== 'string');
    if (notText) refuseHeader(`the tag ${JSON.stringify(notText[0])} must be a string.`);
    const fault = valuesFault([...Object.entries(tags.metadata ?? {}), ...Object.entries(tags.values ?? {})]);
    return fault ? refuseHeader(fault) : toStoredTags(tags, warn);
  };
  const infos: Info[] = [header, ...streams]
    .map((tags, owner) => ({ owner, tags: tagsOf(tags) }))
    .filter(({ tags }) => tags.length > 0);
  if (!Array.isArray(chapters) || chapters.length > format.MAX_CHAPTERS) {
    refuseHeader(`chapters must be a list of at most ${format.MAX_CHAPTERS}.`);
  }
  const seen = new Set<string>();
  for (const [position, chapter] of chapters.entries()) {
    const name = `chapters[${position}]`;
    fraction(`${name}.timeBase`, chapter?.timeBase);
    const { id = position + 1, streamIndex, startTicks, endTicks } = chapter;
    whole(`${name}.endTicks`, endTicks, whole(`${name}.startTicks`, startTicks, 0, MAX_PTS), MAX_PTS);
    const owner = streamIndex === undefined ? 0 : whole(`${name}.streamIndex`, streamIndex, 0, streams.length - 1) + 1;
    const key = `${whole(`${name}.id`, id, -MAX_INT32)} ${owner}`;
    if (id === 0 || seen.has(key)) refuseHeader(`${name} needs an id of its own, other than 0.`);
    seen.add(key);
    infos.push({ owner, chapter: { ...chapter, id }, tags: tagsOf(chapter) });
  }
  return infos;
}

function infoPacket({ owner, chapter, tags }: Info, timeBases: TimeBases): Buffer {
  const { id = 0, startTicks = 0, endTicks = 0, timeBase } = chapter ?? {};
  const start = timeBase ? timeBases.pack({ ticks: startTicks, timeBase }) : 0;
  const out = new FieldWriter().unsigned(owner).signed(id).unsigned(start);
  return writeValues(out.unsigned(endTicks - startTicks), tags, timeBases).take();
}
