import { NutError } from '../error.js';
import { FILE_ID, Startcode } from '../format/constants.js';
import { packTimestamp } from '../format/time.js';
import { payloadPieces } from '../payload.js';
import type { NutHeader, NutItem, Packet } from '../types.js';
import { FieldWriter } from './field-writer.js';
import {
  isNearLastPts,
  MAX_DISTANCE_BYTES,
  MAX_FRAME_HEADER_BYTES,
  MAX_FULL_PTS,
  writeFrameHeader,
} from './frame-header.js';
import { encodeHeaders } from './headers.js';
import { SeekIndex } from './seek-index.js';
import { TimeBases } from './time-bases.js';
import { latestTimestamp, Track } from './track.js';
import { validateHeader, validatePacket, validateSideData } from './validate.js';
import { writeValues } from './values.js';

/** Below this, copying a payload next to its header costs less than a write of its own. */
const MIN_UNCOPIED_BYTES = 16 * 1024;
const BATCH_BYTES = 64 * 1024;
/** The specification asks for three sets of headers, the last at the end and the others after powers of two. */
const MIN_HEADER_SETS = 3;
const FIRST_REPEAT_OFFSET = 2 ** 23;

/** Turns items into NUT bytes. Small pieces gather until `flush`, or until they make a batch. */
export class NutSerialiser {
  readonly #emit: (bytes: Uint8Array) => void;
  readonly #warn: (warning: NutError) => void;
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
  /** By stream: whether its last frame depended on others. */
  readonly #midGroup: boolean[] = [];

  constructor(emit: (bytes: Uint8Array) => void, warn: (warning: NutError) => void) {
    this.#emit = emit;
    this.#warn = warn;
  }

  write(item: NutItem): void {
    if (!this.#headers) {
      if (item?.kind !== 'header') throw new NutError('NUT_INVALID_HEADER', 0, 'the first item must be the header.');
      this.#open(item);
    } else if (item?.kind === 'packet') {
      this.#writePacket(item, this.#headers);
    } else {
      throw new NutError('NUT_INVALID_PACKET', this.#offset, 'only packets may follow the header.');
    }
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
    const maxTimestamp = latestTimestamp(this.#tracks, this.#timeBases.list.length, (track) => track.maxPts);
    this.#out.bytes(this.#index.encode(this.#tracks.length, maxTimestamp));
    this.flush();
  }

  get #offset(): number {
    return this.#bytesEmitted + this.#out.length;
  }

  #open(header: NutHeader): void {
    validateHeader(header);
    this.#tracks = header.streams.map((stream) => new Track(stream, this.#timeBases));
    this.#headers = encodeHeaders(header, this.#tracks, this.#timeBases, this.#warn);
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
    validatePacket(packet, pieces, this.#tracks, this.#offset);
    const { streamIndex, pts, keyframe, endOfRelevance = false } = packet;
    const sideData = packet.sideData || packet.values ? this.#encodeSideData(packet) : undefined;
    let storedBytes = sideData?.length ?? 0;
    for (const piece of pieces) storedBytes += piece.length;
    const track = this.#tracks[streamIndex] as Track;
    if (this.#offset >= this.#repeatOffset) this.#writeHeaders(headers);
    const tooFar = this.#offset + MAX_FRAME_HEADER_BYTES + storedBytes > this.#syncpointOffset + MAX_DISTANCE_BYTES;
    const due = this.#syncpointDue || tooFar || (keyframe && this.#midGroup[streamIndex]);
    if (pts > MAX_FULL_PTS && (due || !isNearLastPts(pts, track))) {
      // Too large for the frame, so a syncpoint carries it, in place of the dts that the specification asks for.
      this.#writeSyncpoint(packTimestamp(pts, track.timeBaseId, this.#timeBases.list.length));
      track.lastPts = pts;
    } else if (due) {
      const dtsOf = (other: Track): number => (other === track ? track.maxDtsWith(pts) : other.maxDts);
      this.#writeSyncpoint(latestTimestamp(this.#tracks, this.#timeBases.list.length, dtsOf));
    }
    writeFrameHeader(this.#out, packet, track, storedBytes, sideData !== undefined);
    track.add(pts, keyframe, this.#syncpointOffset);
    this.#midGroup[streamIndex] = !keyframe;
    if (keyframe) this.#index.addKeyframe(streamIndex, pts);
    if (endOfRelevance || track.ended) this.#index.setEnd(streamIndex, endOfRelevance ? pts : undefined);
    track.ended = endOfRelevance;
    if (sideData) this.#out.bytes(sideData);
    for (const piece of pieces) this.#writePayload(piece);
  }

  #encodeSideData(packet: Packet): Buffer | undefined {
    validateSideData(packet, this.#version, this.#timeBases, this.#offset);
    const lists = [packet.sideData, packet.values].map((list) => Object.entries(list ?? {}));
    if (lists.every((list) => list.length === 0)) return undefined;
    const out = new FieldWriter();
    for (const list of lists) writeValues(out, list, this.#timeBases);
    return out.take();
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
    this.#emit(bytes);
  }
}
