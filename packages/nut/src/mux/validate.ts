import { NutError } from '../error.js';
import { MAX_DECODE_DELAY, MAX_INT32, MAX_PTS, MAX_STREAMS, STREAM_TYPES } from '../format/constants.js';
import type { NutHeader, NutMetadata, NutStream, Packet } from '../types.js';

const isWhole = (value: number, min: number, max: number): boolean =>
  Number.isInteger(value) && value >= min && value <= max;

function refuseHeader(message: string): never {
  throw new NutError('NUT_INVALID_HEADER', 0, message);
}

export function validateHeader({ streams, metadata }: NutHeader): void {
  if (!Array.isArray(streams) || !isWhole(streams.length, 1, MAX_STREAMS)) {
    refuseHeader(`the header must list 1 to ${MAX_STREAMS} streams.`);
  }
  validateMetadata(metadata);
  streams.forEach(validateStream);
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
  validateMetadata(stream.metadata);
}

function validateMetadata(metadata: NutMetadata | undefined): void {
  for (const [name, value] of Object.entries(metadata ?? {})) {
    if (typeof value !== 'string' || `${name}${value}`.includes('\0')) {
      refuseHeader(`the tag ${JSON.stringify(name)} must be a string without NUL characters.`);
    }
  }
}

export function validatePacket({ streamIndex, pts, data }: Packet, streamCount: number, offset: number): void {
  if (!isWhole(streamIndex, 0, streamCount - 1)) {
    const message = `a packet's streamIndex is ${streamIndex}. The header's streams are 0 to ${streamCount - 1}.`;
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  }
  if (!isWhole(pts, 0, MAX_PTS)) {
    const message = `a pts of stream ${streamIndex} is ${pts}. Give a whole number of ticks from 0 to 2^53.`;
    throw new NutError('NUT_INVALID_PTS', offset, message);
  }
  if (!(data instanceof Uint8Array) || data.length > MAX_INT32) {
    const message = `the data of a packet of stream ${streamIndex} must be a Buffer of less than 2 GiB.`;
    throw new NutError('NUT_INVALID_PACKET', offset, message);
  }
}
