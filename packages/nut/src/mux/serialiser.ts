import type { Readable } from 'node:stream';
import { NutError, type NutErrorCode } from '../error.js';
import { FILE_ID, MAX_INT32, MAX_PTS, Startcode } from '../format/constants.js';
import { convertTicks, packTimestamp } from '../format/time.js';
import { payloadPieces } from '../payload.js';
import type { NutItem, Packet } from '../types.js';
import { FieldWriter } from './field-writer.js';
import { encodeHeaders } from './headers.js';
import { SeekIndex } from './seek-index.js';
import { MAX_DISTANCE_BYTES, MAX_FRAME_HEADER_BYTES, MAX_FULL_PTS, type Track } from './track.js';
import { isWhole, TimeBases, valuesFault, writeValues } from './values.js';

/** Below this, copying a payload next to its header costs less than a write of its own. */
const MIN_UNCOPIED_BYTES = 16 * 1024;
const BATCH_BYTES = 64 * 1024;
/** The specification asks for three sets of headers, the last at the end and the others after powers of two. */
const MIN_HEADER_SETS = 3;
const FIRST_REPEAT_OFFSET = 2 ** 23;

/** Turns items into NUT bytes. Small pieces gather until `flush`, or until they make a batch. */
export class NutSerialiser {
  readonly #sink: Pick<Readable, 'push' | 'emit'>;
  readonly #out = new FieldWriter(4 * BATCH_BYTES);
  readonly #syncpointBody = new FieldWriter(4096);
  readonly #index = new SeekIndex();
  readonly #timeBases = new TimeBases();
  #version = 3;
  #tracks: Track[] = [];
  #headers: Buffer | undefined;
  #headerSets = 0;
  #repeatOffset = FIRST_REPEAT_OFFSET;
  #bytesEmitted = 0;
  #syncpointOffset = 0;
  #syncpointDue = true;

  constructor(sink: Pick<Readable, 'push' | 'emit'>) {
    this.#sink = sink;
  }

  write(item: NutItem): void {
    if (!this.#headers) this.#open(item);
    else if (item?.kind === 'packet') this.#writePacket(item, this.#headers);
    else this.#refuse('only packets may follow the header.');
  }

  flush(): void {
    if (this.#out.length > 0) this.#send(this.#out.take());
  }

  end(): void {
    if (!this.#headers) throw new NutError('NUT_EMPTY', 0, 'the muxer was ended with no items. Write a header first.');
    // ffmpeg cannot open a file that has no syncpoint.
    if (this.#syncpointOffset === 0) this.#writeSyncpoint(0n);
    do this.#writeHeaders(this.#headers);
    while (this.#headerSets < MIN_HEADER_SETS);
    const maxTimestamp = this.#latest((track) => track.maxPts);
    this.#out.bytes(this.#index.encode(this.#tracks.length, maxTimestamp));
    this.flush();
  }

  get #offset(): number {
    return this.#bytesEmitted + this.#out.length;
  }

  #open(header: NutItem): void {
    if (header?.kind !== 'header') this.#refuse('the first item must be the header.', 'NUT_INVALID_HEADER');
    const { bytes, tracks } = encodeHeaders(header, this.#timeBases, (warning) => this.#sink.emit('warning', warning));
    this.#headers = bytes;
    this.#tracks = tracks;
    this.#version = header.version ?? 3;
    this.#out.bytes(FILE_ID);
    this.#writeHeaders(this.#headers);
  }

  #writeHeaders(headers: Buffer): void {
    this.#out.bytes(headers);
    this.#headerSets++;
    this.#syncpointDue = true;
    while (this.#repeatOffset <= this.#offset) this.#repeatOffset *= 8;
  }

  #writePacket(packet: Packet, headers: Buffer): void {
    const pieces = payloadPieces(packet);
    const { pts, keyframe, endOfRelevance = false } = packet;
    let payloadBytes = 0;
    for (const piece of pieces) payloadBytes += piece instanceof Uint8Array ? piece.length : Number.NaN;
    const track = this.#check(packet, payloadBytes);
    const sideData = packet.sideData || packet.values ? this.#encodeSideData(packet) : undefined;
    const storedBytes = payloadBytes + (sideData?.length ?? 0);
    if (this.#offset >= this.#repeatOffset) this.#writeHeaders(headers);
    const tooFar = this.#offset + MAX_FRAME_HEADER_BYTES + storedBytes > this.#syncpointOffset + MAX_DISTANCE_BYTES;
    const due = this.#syncpointDue || tooFar || (keyframe && track.isMidGroup);
    if (pts > MAX_FULL_PTS && (due || !track.isNear(pts))) {
      // Too large for the frame, so a syncpoint carries it, in place of the dts that the specification asks for.
      this.#writeSyncpoint(packTimestamp(pts, track.timeBaseId, this.#timeBases.list.length));
      track.lastPts = pts;
    } else if (due) {
      this.#writeSyncpoint(this.#latest((other) => (other === track ? track.maxDtsWith(pts) : other.maxDts)));
    }
    track.writeFrameHeader(this.#out, packet, storedBytes, sideData !== undefined);
    track.add(pts, keyframe, this.#syncpointOffset);
    this.#index.addFrame(packet);
    track.ended = endOfRelevance;
    if (sideData) this.#out.bytes(sideData);
    for (const piece of pieces) this.#writePayload(piece);
  }

  /** Returns the packet's track. */
  #check({ streamIndex, pts, keyframe, endOfRelevance }: Packet, payloadBytes: number): Track {
    const lastIndex = this.#tracks.length - 1;
    if (!isWhole(streamIndex, 0, lastIndex)) {
      this.#refuse(`a packet's streamIndex is ${streamIndex}. The header's streams are 0 to ${lastIndex}.`);
    }
    if (!isWhole(pts, 0, MAX_PTS)) {
      const message = `a pts of stream ${streamIndex} is ${pts}. Give a whole number of ticks from 0 to 2^53.`;
      this.#refuse(message, 'NUT_INVALID_PTS');
    }
    if (!(payloadBytes <= MAX_INT32)) this.#refuse(`the data of stream ${streamIndex} must be Buffers of under 2 GiB.`);
    if (endOfRelevance && (payloadBytes > 0 || !keyframe))
      this.#refuse('an end of relevance must be an empty keyframe.');
    const track = this.#tracks[streamIndex] as Track;
    if (track.ended && !endOfRelevance && track.decodeDelay > 0) {
      this.#refuse(`stream ${streamIndex} has a decodeDelay, so its end of relevance must come last.`);
    }
    return track;
  }

  #encodeSideData({ sideData, values }: Packet): Buffer | undefined {
    const lists = [sideData, values].map((list) => Object.entries(list ?? {}));
    if (lists.every((list) => list.length === 0)) return undefined;
    if (this.#version < 4)
      this.#refuse('sideData and values need a header with version: 4. Set that, or leave them out.');
    const timeBaseCount = this.#timeBases.list.length;
    const out = new FieldWriter();
    for (const list of lists) {
      const fault = valuesFault(list);
      if (fault) this.#refuse(fault);
      writeValues(out, list, this.#timeBases);
    }
    if (this.#timeBases.list.length > timeBaseCount)
      this.#refuse("a packet's timestamps must use the header's time bases.");
    return out.take();
  }

  #refuse(message: string, code: NutErrorCode = 'NUT_INVALID_PACKET'): never {
    throw new NutError(code, this.#offset, message);
  }

  /** The latest of one time from each track, compared exactly, in its stored form. */
  #latest(ticksOf: (track: Track) => number): bigint {
    const latest = this.#tracks.reduce((best, track) =>
      convertTicks(BigInt(ticksOf(best)), best.timeBase, track.timeBase) < ticksOf(track) ? track : best,
    );
    return packTimestamp(ticksOf(latest), latest.timeBaseId, this.#timeBases.list.length);
  }

  #writePayload(data: Buffer): void {
    if (data.length >= MIN_UNCOPIED_BYTES) {
      this.flush();
      this.#send(data);
    } else if (this.#out.bytes(data).length >= BATCH_BYTES) {
      this.flush();
    }
  }

  #writeSyncpoint(timestamp: bigint): void {
    const offset = this.#offset;
    let entryOffset = offset;
    for (const track of this.#tracks) {
      if (track.entryOffset > 0 && !track.ended) entryOffset = Math.min(entryOffset, track.entryOffset);
      track.lastPts = undefined;
    }
    this.#syncpointBody.unsigned(timestamp).unsigned(Math.floor((offset - entryOffset) / 16));
    this.#out.packet(Startcode.syncpoint, this.#syncpointBody.take());
    this.#index.addSyncpoint(offset);
    this.#syncpointOffset = offset;
    this.#syncpointDue = false;
  }

  #send(bytes: Uint8Array): void {
    this.#bytesEmitted += bytes.length;
    this.#sink.push(bytes);
  }
}
