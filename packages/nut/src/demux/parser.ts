import { constants } from 'node:buffer';
import type { Readable } from 'node:stream';
import { NutError, type NutErrorCode } from '../error.js';
import { CHECKSUM_BYTES, FILE_ID, MAX_UNGUARDED_PACKET_BYTES, Startcode } from '../format/constants.js';
import { crc32 } from '../format/crc.js';
import { convertTicks, unpackTimestamp } from '../format/time.js';
import type { NutSkip } from '../types.js';
import { ByteQueue } from './byte-queue.js';
import { DAMAGED, FieldReader, NEEDS_MORE } from './field-reader.js';
import { type FrameHead, readFrameHead, takePacket, toExactNumber } from './frames.js';
import { HeaderSet, type MainHeader } from './headers.js';
import { readIndex } from './seek-index.js';

/** More than the longest legal frame header: 255 reserved fields, each with stuffing. */
const MAX_HEAD_BYTES = 8192;
const KNOWN_STARTCODES = new Set<bigint>(Object.values(Startcode));

/** What a `NutDemuxer` accepts and reports. */
export interface NutDemuxerOptions {
  /** A packet that declares more bytes than this is refused before anything is allocated. Default 512 MiB. */
  readonly maxPacketBytes?: number;
  /**
   * Resume after damage, at the next syncpoint, and emit `'skip'` with a `NutSkip`. Default false: fail.
   * A cut end and a packet over the limit are skips too; only input with no usable headers fails. The packets after a
   * skip may depend on lost ones until the next keyframe. With ffmpeg's `-syncpoints none`, all the rest is skipped.
   */
  readonly resume?: boolean;
  /** Emit end-of-relevance frames, as empty packets. Default false. */
  readonly endOfRelevance?: boolean;
  /** Emit `'index'` with a `NutIndex`. Default false, since an index grows with the file. */
  readonly index?: boolean;
}

interface PacketHead {
  /** Absent if the body is passed over. */
  readonly startcode?: bigint;
  readonly bodyBytes: number;
}

/**
 * Turns NUT bytes, chunked in any way, into items. Its generators yield to wait for the next chunk.
 * A file is a run of units, each a short head that gives the length of a body: the file id, packets and frames.
 */
export class NutParser {
  readonly #sink: Pick<Readable, 'push' | 'emit'>;
  readonly #options: NutDemuxerOptions;
  readonly #input = new ByteQueue();
  readonly #parsing = this.#parse();
  #headers = new HeaderSet();
  /** Set once the header has been emitted. */
  #main: MainHeader | undefined;
  #unitOffset = 0;
  #startcodeOffset = 0;
  /** Set from damage until the next place where reading can resume. */
  #damage: NutError | undefined;

  constructor(sink: Pick<Readable, 'push' | 'emit'>, options: NutDemuxerOptions) {
    this.#sink = sink;
    this.#options = { ...options };
  }

  write(chunk: Buffer): void {
    this.#input.add(chunk);
    this.#parsing.next();
  }

  end(): void {
    const endOffset = this.#input.offset + this.#input.length;
    if (endOffset === 0)
      throw this.#error('NUT_EMPTY', 'the input is empty. Check that the program that writes it ran.');
    let error = this.#damage;
    if (endOffset > this.#unitOffset || !this.#headers.complete) {
      const place = this.#main ? 'a packet' : 'its headers';
      error ??= this.#error('NUT_TRUNCATED', `the input ends inside ${place}. Check that it was written to the end.`);
    }
    if (error && !(this.#options.resume && this.#headers.complete)) throw error;
    this.#closeHeaders();
    if (error) this.#reportSkip(error, endOffset);
  }

  *#parse(): Generator<void> {
    for (;;) {
      this.#unitOffset = this.#input.offset;
      try {
        let head = this.#takeHead();
        for (; !head; head = this.#takeHead()) yield;
        if ('pts' in head) {
          while (this.#input.length < head.bodyBytes) yield;
          const packet = takePacket(this.#input, head, this.#closeHeaders().timeBases, this.#unitOffset);
          if (!packet.endOfRelevance || this.#options.endOfRelevance) this.#sink.push(packet);
        } else if (head.startcode) {
          while (this.#input.length < head.bodyBytes) yield;
          this.#readPacket(head.startcode, this.#input.take(head.bodyBytes));
        } else {
          yield* this.#passOver(head.bodyBytes);
        }
      } catch (error) {
        if (!(error instanceof NutError && this.#options.resume)) throw error;
        yield* this.#resume(error);
      }
    }
  }

  /** Keeps only the checksum, so that a long index costs no memory. */
  *#passOver(byteCount: number): Generator<void> {
    let crc = 0;
    for (let left = byteCount; left > 0; ) {
      if (this.#input.length === 0) yield;
      const part = this.#input.take(Math.min(left, this.#input.length));
      crc = crc32(part, 0, part.length, crc);
      left -= part.length;
    }
    this.#verify(crc);
  }

  /** Frames resume at a syncpoint, but mean nothing without headers: then only a repeat of those will do. */
  *#resume(error: NutError): Generator<void> {
    if (!this.#headers.complete) this.#headers = new HeaderSet();
    const startcode = Buffer.alloc(8);
    startcode.writeBigUInt64BE(this.#headers.complete ? Startcode.syncpoint : Startcode.main);
    // The search covers all of a bad head but its first byte.
    if (this.#input.offset === this.#unitOffset) this.#input.skip(1);
    this.#damage = error;
    while (!this.#input.skipTo(startcode)) yield;
    this.#damage = undefined;
    this.#reportSkip(error, this.#input.offset);
  }

  #reportSkip(error: NutError, endOffset: number): void {
    this.#sink.emit('skip', { offset: error.offset, byteCount: endOffset - error.offset, error } satisfies NutSkip);
  }

  /** Undefined until all of it has come. */
  #takeHead(): FrameHead | PacketHead | undefined {
    if (this.#input.length === 0) return undefined;
    const reader = this.#input.reader(MAX_HEAD_BYTES);
    try {
      const head = this.#readHead(reader);
      this.#input.skip(reader.bytesRead);
      return head;
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      return undefined;
    }
  }

  #readHead(reader: FieldReader): FrameHead | PacketHead {
    if (this.#unitOffset === 0) {
      if (FILE_ID.every((byte) => reader.byte() === byte)) return { bodyBytes: 0 };
      reader.fail('NUT_NOT_NUT', 'the input is not NUT. Write it with ffmpeg -f nut.');
    }
    if (reader.isAtStartcode) return this.#readPacketHead(reader);
    const main = this.#closeHeaders();
    if (this.#unitOffset - this.#startcodeOffset > main.maxDistanceBytes) reader.damaged('a syncpoint is overdue');
    const head = readFrameHead(reader, main, this.#headers.clocks);
    this.#limit(head.bodyBytes);
    return head;
  }

  #readPacketHead(reader: FieldReader): PacketHead {
    const startcode = reader.uint64();
    const bodyBytes = reader.ranged('packet length', CHECKSUM_BYTES, Number.MAX_SAFE_INTEGER);
    if (bodyBytes > MAX_UNGUARDED_PACKET_BYTES) reader.checksum();
    const inHeaders = !this.#main && this.#headers.expects(startcode);
    if (!inHeaders && KNOWN_STARTCODES.has(startcode)) this.#closeHeaders();
    const isKept =
      inHeaders || startcode === Startcode.syncpoint || (startcode === Startcode.index && this.#options.index);
    if (isKept) this.#limit(bodyBytes + (inHeaders ? this.#headers.byteCount : 0));
    this.#startcodeOffset = this.#unitOffset;
    return { startcode: isKept ? startcode : undefined, bodyBytes };
  }

  #readPacket(startcode: bigint, body: Buffer): void {
    this.#verify(crc32(body, 0, body.length));
    const reader = new FieldReader(body, 0, body.length - CHECKSUM_BYTES, this.#unitOffset);
    if (startcode === Startcode.syncpoint) {
      const { ticks, timeBase } = unpackTimestamp(BigInt(reader.exact()), this.#closeHeaders().timeBases);
      for (const clock of this.#headers.clocks)
        clock.lastPts = toExactNumber(convertTicks(ticks, timeBase, clock.timeBase));
    } else if (startcode === Startcode.index) {
      this.#sink.emit('index', readIndex(reader, this.#closeHeaders()));
    } else {
      this.#headers.add(reader);
    }
  }

  /** Emits the header, the first time: no more info packets can join it. */
  #closeHeaders(): MainHeader {
    if (this.#main) return this.#main;
    const { main, complete } = this.#headers;
    if (!main || !complete) throw this.#error('NUT_MALFORMED', `a header is missing. ${DAMAGED}`);
    this.#main = main;
    this.#sink.push(this.#headers.toHeader());
    return main;
  }

  #verify(crc: number): void {
    if (crc !== 0) throw this.#error('NUT_CHECKSUM', `a packet does not match its checksum. ${DAMAGED}`);
  }

  #limit(byteCount: number): void {
    const maxPacketBytes = Math.min(this.#options.maxPacketBytes ?? 512 * 2 ** 20, constants.MAX_LENGTH);
    if (byteCount <= maxPacketBytes) return;
    const message = `a packet of ${byteCount} bytes is over the limit of ${maxPacketBytes}. Raise maxPacketBytes.`;
    throw this.#error('NUT_TOO_LARGE', message);
  }

  #error(code: NutErrorCode, message: string): NutError {
    return new NutError(code, this.#unitOffset, message);
  }
}
