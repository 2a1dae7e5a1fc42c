import { MAX_DECODE_DELAY, MAX_INT32, STREAM_TYPES } from '../format/constants.js';
import type { Rational } from '../rational.js';
import type { NutStream } from '../types.js';
import type { FieldReader } from './field-reader.js';
import type { MainHeader } from './main-header.js';
import { StreamClock } from './stream-clock.js';

export interface StreamHeader {
  readonly stream: NutStream;
  readonly clock: StreamClock;
}

export function readStreamHeader(reader: FieldReader, main: MainHeader, expectedIndex: number): StreamHeader {
  if (reader.unsigned() !== expectedIndex) reader.damaged(`the header of stream ${expectedIndex} is missing`);
  const type = STREAM_TYPES[reader.unsigned()] ?? 'data';
  const fourcc = reader.blob().toString('latin1');
  const timeBase = main.timeBases[reader.ranged('time base id', 0, main.timeBases.length - 1)] as Rational;
  const clock = new StreamClock(timeBase, reader.ranged('pts shift', 0, 15), reader.unsigned());
  const decodeDelay = reader.ranged('decode delay', 0, MAX_DECODE_DELAY);
  reader.unsigned(); // stream flags
  const extradata = Buffer.from(reader.blob());
  const common = { fourcc, timeBase, decodeDelay, ...(extradata.length > 0 && { extradata }) };

  if (type === 'video') {
    const width = reader.ranged('width', 1, MAX_INT32);
    const height = reader.ranged('height', 1, MAX_INT32);
    const sampleAspect = { num: reader.unsigned(), den: reader.unsigned() };
    const aspectKnown = sampleAspect.num > 0 && sampleAspect.den > 0;
    return { clock, stream: { type, ...common, width, height, ...(aspectKnown && { sampleAspect }) } };
  }
  if (type === 'audio') {
    const sampleRate = reader.ranged('sample rate', 1, MAX_INT32) / reader.ranged('sample rate divisor', 1, MAX_INT32);
    return { clock, stream: { type, ...common, sampleRate, channels: reader.ranged('channel count', 1, MAX_INT32) } };
  }
  return { clock, stream: { type, ...common } };
}
