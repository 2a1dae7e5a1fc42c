import { NutError } from '../error.js';
import {
  MAX_CHAPTERS,
  MAX_DECODE_DELAY,
  MAX_INT32,
  MAX_PTS,
  MAX_STREAMS,
  MAX_VALUES,
  STREAM_TYPES,
} from '../format/constants.js';
import type { Rational } from '../rational.js';
import type { NutChapter, NutHeader, NutStream, NutValue, NutValues, Packet } from '../types.js';
import type { TimeBases } from './time-bases.js';
import type { Track } from './track.js';

const isWhole = (value: number, min: number, max: number): boolean =>
  Number.isInteger(value) && value >= min && value <= max;

/** A signed number is stored doubled. */
const MAX_VALUE = 2 ** 52;

const isTimeBase = (timeBase: Rational): boolean =>
  isWhole(timeBase?.num, 1, MAX_INT32) && isWhole(timeBase.den, 1, MAX_INT32);
const isText = (text: string): boolean => typeof text === 'string' && !text.includes('\0');

function isValue(value: NutValue): boolean {
  if (typeof value === 'string') return isText(value);
  if (typeof value !== 'object' || value === null) return isWhole(value, -MAX_VALUE, MAX_VALUE);
  if ('data' in value) return isText(value.type) && value.data instanceof Uint8Array && !('ticks' in value);
  if ('ticks' in value) return isWhole(value.ticks, 0, MAX_PTS) && isTimeBase(value.timeBase);
  return isWhole(value.num, -MAX_VALUE, MAX_VALUE) && isWhole(value.den, 1, MAX_INT32);
}

function validateValues(values: NutValues | undefined, refuse: (message: string) => never): void {
  const entries = Object.entries(values ?? {});
  if (entries.length > MAX_VALUES) refuse(`a list may hold at most ${MAX_VALUES} values.`);
  for (const [name, value] of entries) {
    if (isText(name) && isValue(value)) continue;
    refuse(`the value ${JSON.stringify(name)} must be text, a whole number, a fraction, a timestamp or binary.`);
  }
}

function refuseHeader(message: string): never {
  throw new NutError('NUT_INVALID_HEADER', 0, message);
}

export function validateHeader(header: NutHeader): void {
  const { streams, chapters = [], version = 3 } = header;
  if (!Array.isArray(streams) || !isWhole(streams.length, 1, MAX_STREAMS)) {
    refuseHeader(`the header must list 1 to ${MAX_STREAMS} streams.`);
  }
  if (version !== 3 && version !== 4) refuseHeader(`the version is ${version}. Give 3 or 4.`);
  validateTags(header);
  streams.forEach(validateStream);
  validateChapters(chapters, streams.length);
}

function validateChapters(chapters: readonly NutChapter[], streamCount: number): void {
  if (!Array.isArray(chapters) || chapters.length > MAX_CHAPTERS) {
    refuseHeader(`chapters must be a list of at most ${MAX_CHAPTERS}.`);
  }
  const seen = new Set<string>();
  for (const [position, chapter] of chapters.entries()) {
    const { id = position + 1, streamIndex, timeBase, startTicks, endTicks } = chapter ?? {};
    const needs = (what: string): never => refuseHeader(`chapter ${position} needs ${what}.`);
    if (!isTimeBase(timeBase)) needs(`a timeBase of whole numbers from 1 to ${MAX_INT32}`);
    if (!isWhole(startTicks, 0, MAX_PTS) || !isWhole(endTicks, startTicks, MAX_PTS)) {
      needs('whole startTicks and endTicks, in order, from 0 to 2^53');
    }
    if (!isWhole(streamIndex ?? 0, 0, streamCount - 1)) needs("a streamIndex of one of the header's streams, or none");
    const key = `${id} ${streamIndex}`;
    if (id === 0 || !isWhole(id, -MAX_INT32, MAX_INT32) || seen.has(key)) needs('a whole id of its own, other than 0');
    seen.add(key);
    validateTags(chapter);
  }
}

function validateStream(stream: NutStream, index: number): void {
  const whole = (name: string, value: number, min = 1, max = MAX_INT32): void => {
    if (isWhole(value, min, max)) return;
    refuseHeader(`${name} of stream ${index} is ${value}. Give a whole number from ${min} to ${max}.`);
  };
  if (!STREAM_TYPES.includes(stream?.type)) {
    refuseHeader(`stream ${index} has an unknown type. Give one of ${STREAM_TYPES.join(', ')}.`);
  }
  if (typeof stream.fourcc !== 'string' || !/^([^\u0100-\uffff]{2}){1,2}$/.test(stream.fourcc)) {
    refuseHeader(`fourcc of stream ${index} is ${JSON.stringify(stream.fourcc)}. Give 2 or 4 latin1 characters.`);
  }
  if (stream.extradata !== undefined && !(stream.extradata instanceof Uint8Array)) {
    refuseHeader(`extradata of stream ${index} must be a Buffer.`);
  }
  whole('timeBase.num', stream.timeBase?.num);
  whole('timeBase.den', stream.timeBase?.den);
  whole('decodeDelay', stream.decodeDelay ?? 0, 0, MAX_DECODE_DELAY);
  if (stream.type === 'video') {
    whole('width', stream.width);
    whole('height', stream.height);
    whole('sampleAspect.num', stream.sampleAspect?.num ?? 1);
    whole('sampleAspect.den', stream.sampleAspect?.den ?? 1);
  } else if (stream.type === 'audio') {
    whole('sampleRate', stream.sampleRate);
    whole('channels', stream.channels);
  }
  validateTags(stream);
}

function validateTags({ metadata, values }: Pick<NutHeader, 'metadata' | 'values'>): void {
  validateValues(values, refuseHeader);
  if (Object.keys({ ...metadata, ...values }).length > MAX_VALUES) refuseHeader(`give at most ${MAX_VALUES} tags.`);
  for (const [name, value] of Object.entries(metadata ?? {})) {
    if (typeof value !== 'string' || `${name}${value}`.includes('\0')) {
      refuseHeader(`the tag ${JSON.stringify(name)} must be a string without NUL characters.`);
    }
  }
}

export function validatePacket(
  packet: Packet,
  pieces: readonly Buffer[],
  tracks: readonly Track[],
  offset: number,
): void {
  const { streamIndex, pts } = packet;
  const streamCount = tracks.length;
  if (!isWhole(streamIndex, 0, streamCount - 1)) {
    const message = `a packet's streamIndex is ${streamIndex}. The header's streams are 0 to ${streamCount - 1}.`;
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  }
  if (!isWhole(pts, 0, MAX_PTS)) {
    const message = `a pts of stream ${streamIndex} is ${pts}. Give a whole number of ticks from 0 to 2^53.`;
    throw new NutError('NUT_INVALID_PTS', offset, message);
  }
  let byteCount = 0;
  for (const piece of pieces) byteCount += piece instanceof Uint8Array ? piece.length : Number.NaN;
  if (!(byteCount <= MAX_INT32)) {
    const message = `the data of a packet of stream ${streamIndex} must be a Buffer of less than 2 GiB.`;
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  }
  if (packet.endOfRelevance && (byteCount > 0 || !packet.keyframe)) {
    throw new NutError('NUT_INVALID_PACKET', offset, 'an end of relevance must be a keyframe with empty data.');
  }
  const { ended, stream } = tracks[streamIndex] as Track;
  if (ended && !packet.endOfRelevance && stream.decodeDelay) {
    const message = `stream ${streamIndex} has a decodeDelay, so its end of relevance must come last.`;
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  }
}

export function validateSideData(packet: Packet, version: number, timeBases: TimeBases, offset: number): void {
  const refuse = (message: string): never => {
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  };
  for (const list of [packet.sideData, packet.values]) {
    validateValues(list, refuse);
    for (const [name, value] of Object.entries(list ?? {})) {
      if (version < 4) refuse("a packet has sideData or values. Set the header's version to 4, or leave them out.");
      if (typeof value === 'object' && 'ticks' in value && !timeBases.has(value.timeBase)) {
        refuse(`the timestamp ${JSON.stringify(name)} must be in a time base that the header uses.`);
      }
    }
  }
}
