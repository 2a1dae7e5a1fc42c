import { NutError } from '../error.js';
import {
  CHECKSUM_BYTES,
  FILE_ID,
  MAX_UNGUARDED_PACKET_BYTES,
  STARTCODE_PREFIX,
  Startcode,
} from '../format/constants.js';
import { crc32 } from '../format/crc.js';
import { unpackTimestamp } from '../format/time.js';
import type { NutIndex, NutItem, NutSkip } from '../types.js';
import { type Body, KeptBody, type ScatteredBody, SkippedBody } from './body.js';
import { FieldReader, NEEDS_MORE } from './field-reader.js';
import { frameBody, toPacket } from './frame.js';
import { type FrameHeader, readFrameHeader } from './frame-header.js';
import { HeaderSet } from './header-set.js';
import type { MainHeader } from './main-header.js';
import { readIndex } from './seek-index.js';
import { StartcodeSearch } from './startcode-search.js';

/** More than the longest legal frame header: 255 reserved fields, each with stuffing. */
const MAX_HEAD_BYTES = 8192;
const KNOWN_STARTCODES = new Set<bigint>(Object.values(Startcode));

interface ParserSettings {
  readonly maxPacketBytes: number;
  readonly endOfRelevance: boolean;
  /** When given, damage is skipped and reported here. */
  readonly onSkip: ((skip: NutSkip) => void) | undefined;
  readonly onIndex: ((index: NutIndex) => void) | undefined;
}

/**
 * Turns NUT bytes, chunked in any way, into items.
 * A file is a run of units, each a short head that gives the length of a body: the file id, packets and frames.
 */
export class NutParser {
  readonly #emit: (item: NutItem) => void;
  readonly #settings: ParserSettings;
  #headers = new HeaderSet();
  /** Set once the header has been emitted. */
  #main: MainHeader | undefined;
  #bytesSeen = 0;
  #unitOffset = 0;
  #startcodeOffset = 0;
  #partialHead: Buffer | undefined;
  #body: Body | undefined;
  /** What the body belongs to: a frame, or the packet with this startcode. */
  #owner: FrameHeader | bigint = 0n;
  /** Bytes of the packets in `#headers`, which share one limit. */
  #headerBytes = 0;
  /** Set from damage until the next place where reading can resume. */
  #lost: { readonly error: NutError; readonly search: StartcodeSearch } | undefined;

  constructor(emit: (item: NutItem) => void, settings: ParserSettings) {
    this.#emit = emit;
    this.#settings = settings;
  }

  write(chunk: Buffer): void {
    this.#consume(chunk, this.#bytesSeen);
    this.#bytesSeen += chunk.length;
  }

  end(): void {
    if (this.#bytesSeen === 0) {
      throw new NutError('NUT_EMPTY', 0, 'the input is empty. Check that the program that writes it ran.');
    }
    const midUnit = this.#body !== undefined || this.#partialHead !== undefined;
    let error = this.#lost?.error;
    if (midUnit || !this.#headers.complete) {
      error ??= new NutError(
        'NUT_TRUNCATED',
        midUnit ? this.#unitOffset : this.#bytesSeen,
        `the input ends inside ${this.#main ? 'a packet' : 'its headers'}. Check that it was written to the end.`,
      );
    }
    if (error && !(this.#settings.onSkip && this.#headers.complete)) throw error;
    this.#closeHeaders();
    if (error) this.#reportSkip(error, this.#bytesSeen);
  }

  #consume(chunk: Buffer, chunkOffset: number): void {
    let position = 0;
    while (position < chunk.length) {
      if (this.#lost) {
        const { error, search } = this.#lost;
        const end = search.findEnd(chunk, position);
        if (end === undefined) return;
        position = end;
        this.#lost = undefined;
        this.#partialHead = search.startcode;
        this.#unitOffset = chunkOffset + end - search.startcode.length;
        this.#reportSkip(error, this.#unitOffset);
        continue;
      }
      try {
        if (!this.#body) position = this.#takeHead(chunk, position, chunkOffset);
        if (this.#body) {
          const start = position;
          position = Math.min(chunk.length, start + this.#body.bytesLeft);
          this.#takeBody(this.#body, chunk, start, position);
        }
      } catch (error) {
        if (!(error instanceof NutError && this.#settings.onSkip)) throw error;
        const carried = this.#partialHead;
        this.#lose(error);
        // The search covers all of a bad head but its first byte, whichever chunk that was in.
        if (carried) this.#consume(carried.subarray(1), this.#unitOffset + 1);
        else if (chunkOffset + position === this.#unitOffset) position++;
      }
    }
  }

  /** Frames resume at a syncpoint, but mean nothing without headers: then only a repeat of those will do. */
  #lose(error: NutError): void {
    this.#partialHead = undefined;
    if (!this.#headers.complete) {
      this.#headers = new HeaderSet();
      this.#headerBytes = 0;
    }
    this.#lost = { error, search: new StartcodeSearch(this.#headers.complete ? Startcode.syncpoint : Startcode.main) };
  }

  #reportSkip(error: NutError, endOffset: number): void {
    this.#settings.onSkip?.({ offset: error.offset, byteCount: endOffset - error.offset, error });
  }

  #takeHead(chunk: Buffer, position: number, chunkOffset: number): number {
    const carried = this.#partialHead;
    if (!carried) this.#unitOffset = chunkOffset + position;
    const bytes = carried ? Buffer.concat([carried, chunk.subarray(position, position + MAX_HEAD_BYTES)]) : chunk;
    const start = carried ? 0 : position;
    const end = Math.min(bytes.length, start + MAX_HEAD_BYTES);
    const reader = new FieldReader(bytes, start, end, this.#unitOffset, end - start < MAX_HEAD_BYTES);
    try {
      if (this.#unitOffset === 0) readFileId(reader);
      else if (bytes[start] === STARTCODE_PREFIX) this.#openPacket(reader);
      else this.#openFrame(reader);
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      this.#partialHead = bytes.subarray(start);
      return chunk.length;
    }
    this.#partialHead = undefined;
    return position + reader.bytesRead - (carried?.length ?? 0);
  }

  #takeBody(body: Body, chunk: Buffer, start: number, end: number): void {
    if (end > start) body.take(chunk, start, end);
    if (body.bytesLeft > 0) return;
    this.#body = undefined;
    if (body instanceof SkippedBody) this.#verify(body.crc);
    else if (typeof this.#owner === 'bigint') this.#closePacket(this.#owner, (body as KeptBody).bytes);
    else this.#closeFrame(this.#owner, body as KeptBody | ScatteredBody);
  }

  #openPacket(reader: FieldReader): void {
    const startcode = reader.uint64();
    const bodyBytes = reader.ranged('packet length', CHECKSUM_BYTES, Number.MAX_SAFE_INTEGER);
    if (bodyBytes > MAX_UNGUARDED_PACKET_BYTES) reader.checksum();
    const inHeaders = !this.#main && this.#headers.expects(startcode);
    if (!inHeaders && KNOWN_STARTCODES.has(startcode)) this.#closeHeaders();
    const kept =
      inHeaders || startcode === Startcode.syncpoint || (startcode === Startcode.index && this.#settings.onIndex);
    if (kept) this.#limit(bodyBytes + (inHeaders ? this.#headerBytes : 0));
    if (inHeaders) this.#headerBytes += bodyBytes;
    this.#startcodeOffset = this.#unitOffset;
    this.#owner = startcode;
    this.#body = kept ? new KeptBody(bodyBytes) : new SkippedBody(bodyBytes);
  }

  #closePacket(startcode: bigint, body: Buffer): void {
    this.#verify(crc32(body, 0, body.length));
    const reader = new FieldReader(body, 0, body.length - CHECKSUM_BYTES, this.#unitOffset);
    if (startcode === Startcode.syncpoint) {
      const { ticks, timeBase } = unpackTimestamp(BigInt(reader.exact()), this.#closeHeaders().timeBases);
      for (const { clock } of this.#headers.streams) clock.synchronise(ticks, timeBase);
    } else if (startcode === Startcode.index) {
      this.#settings.onIndex?.(readIndex(reader, this.#closeHeaders()));
    } else {
      this.#headers.add(reader);
    }
  }

  #openFrame(reader: FieldReader): void {
    const main = this.#closeHeaders();
    if (this.#unitOffset - this.#startcodeOffset > main.maxDistanceBytes) reader.damaged('a syncpoint is overdue');
    const frame = readFrameHeader(reader, reader.byte(), main, this.#headers.streams);
    this.#limit(frame.storedBytes);
    this.#owner = frame;
    this.#body = frameBody(frame);
  }

  #closeFrame(frame: FrameHeader, body: KeptBody | ScatteredBody): void {
    const packet = toPacket(frame, body, this.#closeHeaders().timeBases, this.#unitOffset);
    if (!packet.endOfRelevance || this.#settings.endOfRelevance) this.#emit(packet);
  }

  /** Emits the header, the first time: no more info packets can join it. */
  #closeHeaders(): MainHeader {
    if (this.#main) return this.#main;
    if (!this.#headers.main || !this.#headers.complete) {
      throw new NutError(
        'NUT_MALFORMED',
        this.#unitOffset,
        'a header is missing. The input is damaged; make it again.',
      );
    }
    this.#main = this.#headers.main;
    this.#emit(this.#headers.toHeader());
    return this.#main;
  }

  #verify(crc: number): void {
    if (crc === 0) return;
    const message = 'a packet does not match its checksum. The input is damaged; make it again.';
    throw new NutError('NUT_CHECKSUM', this.#unitOffset, message);
  }

  #limit(byteCount: number): void {
    const { maxPacketBytes } = this.#settings;
    if (byteCount <= maxPacketBytes) return;
    const message = `a packet of ${byteCount} bytes is over the limit of ${maxPacketBytes}. Raise maxPacketBytes.`;
    throw new NutError('NUT_TOO_LARGE', this.#unitOffset, message);
  }
}

function readFileId(reader: FieldReader): void {
  for (const expected of FILE_ID) {
    if (reader.byte() !== expected) reader.fail('NUT_NOT_NUT', 'the input is not NUT. Write it with ffmpeg -f nut.');
  }
}
