import * as format from '../format/constants.js';
import { fromStoredTags } from '../format/tags.js';
import type { NutChapter, NutHeader, NutStream, NutTags, Rational } from '../types.js';
import type { FieldReader } from './field-reader.js';

const NO_SYNCPOINTS = 2;

/** What a frame's first byte stands for. */
export interface FrameCode {
  readonly flags: number;
  readonly streamIndex: number;
  readonly ptsDelta: number;
  readonly sizeMultiplier: number;
  readonly sizeBase: number;
  readonly reservedCount: number;
  readonly elisionIndex: number;
}

export type MainHeader = ReturnType<typeof readMainHeader>;

/** What restores one stream's timestamps from their short forms. */
export interface StreamClock {
  readonly timeBase: Rational;
  readonly lowBitCount: number;
  /** A frame whose pts moves further than this must have a checksum. */
  readonly maxPtsDistance: number;
  lastPts: number;
}

/** Gathers the main header, stream headers and info packets that open a file. */
export class HeaderSet {
  main: MainHeader | undefined;
  readonly clocks: StreamClock[] = [];
  /** Of all its packets, which share one limit. */
  byteCount = 0;
  readonly #streams: NutStream[] = [];
  /** By stream index, with the file's under -1. A later info packet replaces an earlier one. */
  readonly #tags = new Map<number, NutTags>();
  readonly #chapters = new Map<string, NutChapter>();

  get complete(): boolean {
    return this.#streams.length === this.main?.streamCount;
  }

  /** Whether a packet of this kind can come next in the set. */
  expects(startcode: bigint): boolean {
    if (!this.main) return startcode === format.Startcode.main;
    return startcode === (this.complete ? format.Startcode.info : format.Startcode.stream);
  }

  /** Reads the body of a packet that was expected. */
  add(reader: FieldReader): void {
    this.byteCount += reader.bytesLeft + format.CHECKSUM_BYTES;
    if (!this.main) this.main = readMainHeader(reader);
    else if (!this.complete) this.#streams.push(this.#readStream(reader, this.main));
    else this.#readInfo(reader, this.main);
  }

  toHeader(): NutHeader {
    const tagsOf = (index: number): NutTags => this.#tags.get(index) ?? { metadata: {} };
    return {
      kind: 'header',
      streams: this.#streams.map((stream, index) => ({ ...stream, ...tagsOf(index) })),
      ...tagsOf(-1),
      ...(this.#chapters.size > 0 && { chapters: [...this.#chapters.values()] }),
      ...(this.main?.version === 4 && { version: 4 }),
    };
  }

  #readStream(reader: FieldReader, { timeBases }: MainHeader): NutStream {
    const index = this.#streams.length;
    if (reader.unsigned() !== index) reader.damaged(`the header of stream ${index} is missing`);
    const type = format.STREAM_TYPES[reader.unsigned()] ?? 'data';
    const fourcc = reader.blob().toString('latin1');
    const timeBase = timeBases[reader.ranged('time base id', 0, timeBases.length - 1)] as Rational;
    const lowBitCount = reader.ranged('pts shift', 0, 15);
    this.clocks.push({ timeBase, lowBitCount, maxPtsDistance: reader.unsigned(), lastPts: 0 });
    const decodeDelay = reader.ranged('decode delay', 0, format.MAX_DECODE_DELAY);
    reader.unsigned(); // stream flags
    const extradata = Buffer.from(reader.blob());
    const common = { fourcc, timeBase, decodeDelay, ...(extradata.length > 0 && { extradata }) };

    if (type === 'video') {
      const size = { width: reader.ranged('width'), height: reader.ranged('height') };
      const sampleAspect = { num: reader.unsigned(), den: reader.unsigned() };
      return { type, ...common, ...size, ...(sampleAspect.num > 0 && sampleAspect.den > 0 && { sampleAspect }) };
    }
    if (type !== 'audio') return { type, ...common };
    const sampleRate = reader.ranged('sample rate') / reader.ranged('sample rate divisor');
    return { type, ...common, sampleRate, channels: reader.ranged('channel count') };
  }

  #readInfo(reader: FieldReader, { streamCount, timeBases }: MainHeader): void {
    const streamIndex = reader.ranged('stream of an info packet', 0, streamCount) - 1;
    const id = reader.signed();
    const { ticks: startTicks, timeBase } = reader.timestamp(timeBases);
    // ffmpeg stores the length of a chapter that ends before it starts in two's complement.
    const endTicks = startTicks + Math.max(0, Number(BigInt.asIntN(64, BigInt(reader.exact()))));
    const tags = fromStoredTags(reader.values(timeBases));
    if (id === 0) {
      this.#tags.set(streamIndex, tags);
    } else if (this.#chapters.size < format.MAX_CHAPTERS) {
      const chapter = { id, ...(streamIndex >= 0 && { streamIndex }), timeBase, startTicks, endTicks, ...tags };
      this.#chapters.set(`${id} ${streamIndex}`, chapter);
    } else {
      reader.fail('NUT_TOO_LARGE', `there are over ${format.MAX_CHAPTERS} chapters. Write the input with fewer.`);
    }
  }
}

function readMainHeader(reader: FieldReader) {
  const version = reader.unsigned();
  if (version < 2 || version > 4) {
    reader.fail('NUT_UNSUPPORTED', `version ${version} is unknown. Write the input as NUT version 3 or 4.`);
  }
  if (version > 3) reader.unsigned(); // minor version
  const streamCount = reader.ranged('stream count', 1, format.MAX_STREAMS);
  const statedDistanceBytes = Math.min(reader.unsigned(), 65536);
  const timeBases = Array.from({ length: reader.ranged('time base count', 1, format.MAX_TIME_BASES) }, () => ({
    num: reader.ranged('time base numerator'),
    den: reader.ranged('time base denominator'),
  }));
  const frameCodes = readFrameCodes(reader);
  // Common first bytes of payloads, which frames leave out. The first is empty.
  const elisions = [Buffer.alloc(0)];
  const elisionCount = reader.bytesLeft > 0 ? reader.ranged('elision header count', 0, 127) : 0;
  for (let i = 0; i < elisionCount; i++) elisions.push(Buffer.from(reader.blob()));
  const flags = version > 3 && reader.bytesLeft > 0 ? reader.unsigned() : 0;
  // The longest run of frames between startcodes. It has no limit with ffmpeg's `-syncpoints none`.
  const maxDistanceBytes = flags & NO_SYNCPOINTS ? Infinity : statedDistanceBytes;
  return { version, streamCount, maxDistanceBytes, timeBases, frameCodes, elisions };
}

function readFrameCodes(reader: FieldReader): FrameCode[] {
  const codes: FrameCode[] = [];
  // A run that leaves one of these out inherits it from the run before.
  let [ptsDelta, sizeMultiplier, streamIndex, elisionIndex] = [0, 1, 0, 0];
  while (codes.length < 255) {
    const flags = reader.unsigned();
    const fieldCount = reader.unsigned();
    if (fieldCount > 0) ptsDelta = reader.signed();
    if (fieldCount > 1) sizeMultiplier = reader.unsigned();
    if (fieldCount > 2) streamIndex = reader.unsigned();
    const firstSize = fieldCount > 3 ? reader.unsigned() : 0;
    const reservedCount = fieldCount > 4 ? reader.unsigned() : 0;
    const runLength = fieldCount > 5 ? reader.unsigned() : sizeMultiplier - firstSize;
    if (fieldCount > 6) reader.signed(); // match time
    if (fieldCount > 7) elisionIndex = reader.unsigned();
    for (let field = 8; field < fieldCount; field++) reader.unsigned();
    if (runLength < 1 || codes.length + runLength > 255) reader.damaged('the frame codes do not add up to 256');
    const shared = { flags, streamIndex, ptsDelta, sizeMultiplier, reservedCount, elisionIndex };
    for (let i = 0; i < runLength; i++) codes.push({ ...shared, sizeBase: firstSize + i });
  }
  return codes.toSpliced(format.STARTCODE_PREFIX, 0, { ...(codes[0] as FrameCode), flags: format.FrameFlag.invalid });
}
