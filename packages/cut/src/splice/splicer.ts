import { Transform, type TransformCallback } from 'node:stream';
import type { NutHeader, Packet, VideoStream } from '@hushcut/nut';
import { RpuCarrier } from '../codecs/dolby-vision/rpu-carrier.js';
import { MessageCarrier } from '../codecs/message-carrier.js';
import { bitstreamFor } from '../codecs/registry.js';
import { CutError } from '../error.js';
import type { CutterOutput, PicturePacket, SeamEnd, SeamPart, SourceQuality } from '../items.js';
import { FLUSH_PACKETS } from '../shared-encoder.js';
import { isStale } from '../video/quality-meter.js';
import { type VideoTrack, videoTrackAt } from '../video-track.js';
import { EncoderRun, queueCost, Seam, type SeamEncoder, type SeamTrack } from './encoder-run.js';

/** How far sound may run ahead of a seam that is being encoded. Whoever muxes the output must interleave this far. */
export const MAX_SOUND_LEAD_SECONDS = 60;
/** How much copied video may wait behind seams, for each run of the encoder that there can be. */
const WAITING_BYTES_PER_RUN = 16 * 2 ** 20;
/** Behind a slow seam, a long one must not pile up its results. */
const MAX_WAITING_FRAMES = 256;
/** A shared encoder that is silent for this long may hold back more frames than was thought. */
const MAX_STALL_MS = 10_000;

export interface SplicerOptions {
  /** As given to the cutter. */
  readonly videoTracks: readonly VideoTrack[];
  readonly encodeSeam: SeamEncoder;
  /** For each video track, the header that its seams will have, so that the output's header can declare it. */
  readonly seamStreams: readonly (VideoStream | undefined)[];
  /** How many runs of the encoder a track has at once, up to 8. Default 2. */
  readonly concurrency?: number;
  /** Whether a run would be the same for both, so that one that was started for the first can go on. */
  readonly encodesAlike?: (streamIndex: number, first: SourceQuality, second: SourceQuality) => boolean;
}

interface Lane extends SeamTrack {
  /** Seams, and the copied packets that wait behind them, in output order. */
  readonly queue: (Seam | PicturePacket)[];
  /** Present if the output keeps Dolby Vision. */
  readonly rpus: RpuCarrier | undefined;
  readonly carrier: MessageCarrier | undefined;
  /** Those that are not done, from the one that was given a GOP longest ago. */
  runs: EncoderRun[];
  openSeam?: Seam;
  /** The run that has had the packets which the next ones may need. */
  openRun?: EncoderRun;
}

/** Turns a copying cutter's output into plain packets: has each seam encoded, and puts the result in its place. */
export class Splicer extends Transform {
  readonly #options: SplicerOptions;
  readonly #lanes: Lane[] = [];
  readonly #concurrency: number;
  #stallTimer: NodeJS.Timeout | undefined;
  #header: NutHeader | undefined;
  #stallCount = 0;
  #soundSeconds = 0;
  #waitingBytes = 0;
  #blocked: { readonly until: () => boolean; readonly done: TransformCallback } | undefined;

  constructor(options: SplicerOptions) {
    super({ objectMode: true });
    this.#options = options;
    this.#concurrency = options.concurrency ?? 2;
  }

  override _transform(item: CutterOutput, _encoding: BufferEncoding, done: TransformCallback): void {
    try {
      this.#accept(item);
    } catch (error) {
      done(error as Error);
      return;
    }
    this.#blocked = { until: () => this.#lanes.every((lane) => this.#hasRoom(lane)), done };
    this.#release();
  }

  override _flush(done: TransformCallback): void {
    for (const run of this.#runs) run.close();
    this.#blocked = { until: () => this.#runs.length === 0, done };
    this.#release();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#stallTimer);
    for (const run of this.#runs) run.cancel();
    done(error);
  }

  get #runs(): EncoderRun[] {
    return this.#lanes.flatMap(({ runs }) => runs);
  }

  #accept(item: CutterOutput): void {
    if (item.kind === 'header') {
      this.push(this.#open(item));
      return;
    }
    const lane = this.#lanes[item.streamIndex];
    if (item.kind === 'packet') this.#pass(item, lane);
    else if (lane && item.kind === 'seam') this.#addToSeam(lane, item);
    else if (lane) this.#endSeam(lane, item as SeamEnd);
  }

  #open(header: NutHeader): NutHeader {
    this.#header = header;
    const streams = header.streams.map((stream, streamIndex) => {
      if (stream.type !== 'video') return stream;
      const track = videoTrackAt(this.#options.videoTracks, streamIndex);
      const { codec, frameRate, seams: style } = track;
      const rules = bitstreamFor(codec, stream, style)[style?.sharesHeader ? 'fittedSeams' : 'seams'];
      if (!rules) throw new CutError('UNSUPPORTED_STREAM', `${codec} cannot be spliced. Use the cutter's encode mode.`);
      this.#lanes.push({
        streamIndex,
        stream,
        frameRate,
        rules,
        sharesEncoder: Boolean(style?.sharesEncoder),
        slot: -1,
        runs: [],
        queue: [],
        carrier: MessageCarrier.open(track, stream),
        rpus: style?.dolbyVision === 'keep' ? new RpuCarrier(stream) : undefined,
      });
      const seam = this.#options.seamStreams[streamIndex];
      return seam ? { ...stream, extradata: rules.extradataWith(seam) } : stream;
    });
    return { ...header, streams };
  }

  #pass(packet: Packet, lane: Lane | undefined): void {
    if (lane) {
      lane.queue.push(packet);
      this.#waitingBytes += queueCost(packet);
      return;
    }
    // Sound waits for no seam, so that it is encoded meanwhile.
    const timeBase = this.#header?.streams[packet.streamIndex]?.timeBase;
    if (timeBase) this.#soundSeconds = (packet.pts * timeBase.num) / timeBase.den;
    this.push(packet);
  }

  /** Runs take GOPs in turn, as each GOP also pushes the last frames of an earlier one out of the decoder. */
  #runFor(lane: Lane, quality: SourceQuality | undefined): EncoderRun {
    const suits = ({ settings: { sourceQuality: had } }: EncoderRun): boolean | undefined =>
      had && quality && (!isStale(had, quality) || this.#options.encodesAlike?.(lane.streamIndex, had, quality));
    const open = lane.runs.filter(({ isClosed }) => !isClosed);
    const inTurn = open.at(-this.#concurrency);
    const free = lane.openRun ? open.filter((run) => run.isIdle || run === inTurn) : [];
    const kept = free.find(suits);
    if (!kept) inTurn?.close();
    // Threads cost time in all, so they are for a run that may be alone, or one of two.
    const threads = quality?.hasLongGops ? Math.ceil(this.#concurrency / (open.length > 0 ? 2 : 1)) : 1;
    const run = kept ?? new EncoderRun(lane, { sourceQuality: quality, threads });
    lane.runs = [...lane.runs.filter((other) => other !== run), run];
    return run;
  }

  #addToSeam(lane: Lane, part: SeamPart): void {
    if (!lane.openRun || part.sourceQuality) lane.openRun = this.#runFor(lane, part.sourceQuality);
    if (!lane.openSeam) {
      lane.openSeam = new Seam(lane.openRun);
      lane.queue.push(lane.openSeam);
    }
    lane.openRun.add(lane.openSeam, part);
    lane.openSeam.soundSeconds = this.#soundSeconds;
  }

  #endSeam(lane: Lane, { keepsEncoder }: SeamEnd): void {
    if (lane.openSeam) lane.openSeam.isClosed = true;
    lane.openSeam = undefined;
    if (keepsEncoder) return;
    lane.openRun?.close();
    lane.openRun = undefined;
  }

  /** Waits only for what happens without more input: a decoder may hold a seam's frames until it gets more. */
  #hasRoom({ queue, runs, openRun, openSeam }: Lane): boolean {
    if (openRun?.isBacklogged || runs.length > 2 * this.#concurrency) return false;
    const [head] = queue as Seam[];
    if (!head) return true;
    const isBehind =
      this.#waitingBytes > this.#concurrency * WAITING_BYTES_PER_RUN ||
      this.#soundSeconds - head.soundSeconds > MAX_SOUND_LEAD_SECONDS ||
      (openSeam?.ready.length ?? 0) > MAX_WAITING_FRAMES;
    if (!isBehind) return true;
    if (head.run.willFinish(head, this.#stallCount * FLUSH_PACKETS)) return false;
    if (head.run === openRun) return true;
    head.run.close();
    return false;
  }

  #drain({ queue, rules, frameRate, rpus, carrier }: Lane): void {
    const emit = ({ rpu, messages, ...bare }: PicturePacket): void => {
      const packet = carrier ? { ...bare, data: carrier.put(bare, messages) } : bare;
      const data = rules.join?.(packet, frameRate) ?? packet.data;
      this.push({ ...packet, data: rpus && rpu ? rpus.put(data, rpu) : data });
    };
    for (let head = queue[0]; head; head = queue[0]) {
      if (head instanceof Seam) {
        for (const packet of head.ready.splice(0)) emit(packet);
        if (!head.isClosed || head.awaitedCount > 0) return;
      } else {
        this.#waitingBytes -= queueCost(head);
        emit(head);
      }
      queue.shift();
    }
  }

  #startRun(lane: Lane): void {
    lane.runs = lane.runs.filter(({ isDone }) => !isDone);
    const unstarted = lane.runs.filter(({ hasStarted }) => !hasStarted);
    if (lane.runs.length - unstarted.length >= this.#concurrency) return;
    unstarted[0]?.run(this.#options.encodeSeam, () => this.#release()).catch((error: Error) => this.destroy(error));
  }

  #release(): void {
    if (this.destroyed) return;
    for (const lane of this.#lanes) this.#startRun(lane);
    try {
      for (const lane of this.#lanes) this.#drain(lane);
    } catch (error) {
      this.destroy(error as Error);
      return;
    }
    clearTimeout(this.#stallTimer);
    const blocked = this.#blocked;
    if (blocked?.until()) {
      this.#blocked = undefined;
      blocked.done();
    } else if (blocked) {
      this.#stallTimer = setTimeout(() => this.#stall(), MAX_STALL_MS).unref();
    }
  }

  #stall(): void {
    this.#stallCount++;
    this.#release();
  }
}
