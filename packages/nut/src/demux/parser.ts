import { NutError } from '../error.js';
import {
  CHECKSUM_BYTES,
  FILE_ID,
  FrameFlag,
  MAX_UNGUARDED_PACKET_BYTES,
  STARTCODE_PREFIX,
  Startcode,
} from '../format/constants.js';
import { crc32 } from '../format/crc.js';
import { unpackTimestamp } from '../format/time.js';
import type { NutItem } from '../types.js';
import { type Body, KeptBody, SkippedBody } from './body.js';
import { FieldReader, NEEDS_MORE } from './field-reader.js';
import { type FrameHeader, readFrameHeader } from './frame-header.js';
import { HeaderSet } from './header-set.js';
import { skipSideData } from './info.js';
import type { MainHeader } from './main-header.js';

/** More than the longest legal frame header: 255 reserved fields, each with stuffing. */
const MAX_HEAD_BYTES = 8192;
const KNOWN_STARTCODES = new Set<bigint>(Object.values(Startcode));

/**
 * Turns NUT bytes, chunked in any way, into items.
 * A file is a run of units, each a short head that gives the length of a body: the file id, packets and frames.
 */
export class NutParser {
  readonly #emit: (item: NutItem) => void;
  readonly #maxPacketBytes: number;
  readonly #headers = new HeaderSet();
  /** Set once the header has been emitted. */
  #main: MainHeader | undefined;
  #bytesSeen = 0;
  #unitOffset = 0;
  #startcodeOffset = 0;
  #partialHead: Buffer | undefined;
  #body: Body | undefined;
  /** What the body belongs to: a frame, or the packet with this startcode. */
  #owner: FrameHeader | bigint = 0n;

  constructor(emit: (item: NutItem) => void, maxPacketBytes: number) {
    this.#emit = emit;
    this.#maxPacketBytes = maxPacketBytes;
  }

  write(chunk: Buffer): void {
    let position = 0;
    while (position < chunk.length) {
      if (!this.#body) position = this.#takeHead(chunk, position);
      if (this.#body) position = this.#takeBody(this.#body, chunk, position);
    }
    this.#bytesSeen += chunk.length;
  }

  end(): void {
    if (this.#bytesSeen === 0) {
      throw new NutError('NUT_EMPTY', 0, 'the input is empty. Check that the program that writes it ran.');
    }
    const midUnit = this.#body !== undefined || this.#partialHead !== undefined;
    if (midUnit || !this.#headers.complete) {
      throw new NutError(
        'NUT_TRUNCATED',
        midUnit ? this.#unitOffset : this.#bytesSeen,
        `the input ends inside ${this.#main ? 'a packet' : 'its headers'}. Check that it was written to the end.`,
      );
    }
    this.#closeHeaders();
  }

  #takeHead(chunk: Buffer, position: number): number {
    const carried = this.#partialHead;
    if (!carried) this.#unitOffset = this.#bytesSeen + position;
    const bytes = carried ? Buffer.concat([carried, chunk.subarray(0, MAX_HEAD_BYTES)]) : chunk;
    const end = Math.min(bytes.length, position + MAX_HEAD_BYTES);
    const reader = new FieldReader(bytes, position, end, this.#unitOffset, end - position < MAX_HEAD_BYTES);
    try {
      if (this.#unitOffset === 0) readFileId(reader);
      else if (bytes[position] === STARTCODE_PREFIX) this.#openPacket(reader);
      else this.#openFrame(reader);
    } catch (error) {
      if (error !== NEEDS_MORE) throw error;
      this.#partialHead = bytes.subarray(position);
      return chunk.length;
    }
    this.#partialHead = undefined;
    return position + reader.bytesRead - (carried?.length ?? 0);
  }

  #takeBody(body: Body, chunk: Buffer, position: number): number {
    const end = Math.min(chunk.length, position + body.bytesLeft);
    if (end > position) body.take(chunk, position, end);
    if (body.bytesLeft > 0) return end;
    this.#body = undefined;
    if (body instanceof SkippedBody) this.#verify(body.crc);
    else if (typeof this.#owner === 'bigint') this.#closePacket(this.#owner, (body as KeptBody).bytes);
    else this.#closeFrame(this.#owner, (body as KeptBody).bytes);
    return end;
  }

  #openPacket(reader: FieldReader): void {
    const startcode = reader.uint64();
    const bodyBytes = reader.ranged('packet length', CHECKSUM_BYTES, Number.MAX_SAFE_INTEGER);
    if (bodyBytes > MAX_UNGUARDED_PACKET_BYTES) reader.checksum();
    const inHeaders = !this.#main && this.#headers.expects(startcode);
    if (!inHeaders && KNOWN_STARTCODES.has(startcode)) this.#closeHeaders();
    const kept = inHeaders || startcode === Startcode.syncpoint;
    if (kept) this.#limit(bodyBytes);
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
    this.#body = new KeptBody(frame.storedBytes, frame.elision?.length);
  }

  #closeFrame({ flags, streamIndex, pts, elision }: FrameHeader, body: Buffer): void {
    if (flags & FrameFlag.endOfRelevance) return;
    let data = body;
    if (flags & FrameFlag.sideData) {
      const reader = new FieldReader(body, elision?.length ?? 0, body.length, this.#unitOffset);
      skipSideData(reader);
      data = body.subarray(reader.bytesRead);
    }
    if (elision) data.set(elision);
    this.#emit({ kind: 'packet', streamIndex, pts, keyframe: (flags & FrameFlag.key) !== 0, data });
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
    if (byteCount <= this.#maxPacketBytes) return;
    const message = `a packet of ${byteCount} bytes is over the limit of ${this.#maxPacketBytes}. Raise maxPacketBytes.`;
    throw new NutError('NUT_TOO_LARGE', this.#unitOffset, message);
  }
}

function readFileId(reader: FieldReader): void {
  for (const expected of FILE_ID) {
    if (reader.byte() !== expected) reader.fail('NUT_NOT_NUT', 'the input is not NUT. Write it with ffmpeg -f nut.');
  }
}
