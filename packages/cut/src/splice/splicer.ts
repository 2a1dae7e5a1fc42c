import { Transform, type TransformCallback } from 'node:stream';
import type { NutHeader, Packet, VideoStream } from '@hushcut/nut';
import { RpuCarrier } from '../codecs/dolby-vision/rpu-carrier.js';
import { MessageCarrier } from '../codecs/message-carrier.js';
import { bitstreamFor } from '../codecs/registry.js';
import { CutError } from '../error.js';
import type { CutterOutput, PicturePacket, SeamEnd, SeamPart } from '../items.js';
import { type VideoTrack, videoTrackAt } from '../video-track.js';
import { EncoderRun, queueCost, type Seam, type SeamEncoder, type SeamTrack } from './encoder-run.js';

/** How far sound may run ahead of a seam that is being encoded. Whoever muxes the output must interleave this far. */
export const MAX_SOUND_LEAD_SECONDS = 60;
const MAX_WAITING_BYTES = 32 * 2 ** 20;
/** A shared encoder that is silent for this long may be holding a frame after all, so it is given more input. */
const MAX_STALL_MS = 10_000;

export interface SplicerOptions {
  /** As given to the cutter. */
  readonly videoTracks: readonly VideoTrack[];
  readonly encodeSeam: SeamEncoder;
  /** For each video track, the header that its seams will have, so that the output's header can declare it. */
  readonly seamStreams: readonly (VideoStream | undefined)[];
  /** How many runs of the encoder there are at once. Default 2. */
  readonly concurrency?: number;
}

interface Lane extends SeamTrack {
  /** Seams, and the copied packets that wait behind them, in output order. */
  readonly queue: (Seam | PicturePacket)[];
  /** Present if the output keeps Dolby Vision. */
  readonly rpus: RpuCarrier | undefined;
  readonly carrier: MessageCarrier | undefined;
  openSeam?: Seam;
  openRun?: EncoderRun;
}

/** Turns a copying cutter's output into plain packets: has each seam encoded, and puts the result in its place. */
export class Splicer extends Transform {
  readonly #options: SplicerOptions;
  readonly #lanes: Lane[] = [];
  readonly #runs = new Set<EncoderRun>();
  /** The seams whose encoder is waited for if they fall behind. */
  readonly #unfinished = new Set<Seam>();
  #stallTimer: NodeJS.Timeout | undefined;
  #header: NutHeader | undefined;
  #soundSeconds = 0;
  #waitingBytes = 0;
  #blocked: { readonly until: () => boolean; readonly done: TransformCallback } | undefined;

  constructor(options: SplicerOptions) {
    super({ objectMode: true });
    this.#options = options;
  }

  override _transform(item: CutterOutput, _encoding: BufferEncoding, done: TransformCallback): void {
    try {
      this.#accept(item);
    } catch (error) {
      done(error as Error);
      return;
    }
    this.#blocked = { until: () => this.#hasRoom(), done };
    this.#release();
  }

  override _flush(done: TransformCallback): void {
    this.#blocked = { until: () => this.#runs.size === 0, done };
    this.#release();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    clearTimeout(this.#stallTimer);
    for (const run of this.#runs) run.cancel();
    done(error);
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
      const { codec, frameRate, seams: style } = videoTrackAt(this.#options.videoTracks, streamIndex);
      const rules = bitstreamFor(codec, stream, style)[style?.sharesHeader ? 'fittedSeams' : 'seams'];
      if (!rules) throw new CutError('UNSUPPORTED_STREAM', `${codec} cannot be spliced. Use the cutter's encode mode.`);
      this.#lanes.push({
        streamIndex,
        stream,
        frameRate,
        rules,
        sharesEncoder: Boolean(style?.sharesEncoder),
        queue: [],
        carrier: MessageCarrier.open(codec, stream),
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

  #addToSeam(lane: Lane, part: SeamPart): void {
    if (!lane.openRun) {
      lane.openRun = new EncoderRun(lane);
      this.#runs.add(lane.openRun);
      const running = lane.openRun.run(this.#options.encodeSeam, part.sourceQuality, () => this.#release());
      running.catch((error: Error) => this.destroy(error));
    }
    const run = lane.openRun;
    if (!lane.openSeam) {
      lane.openSeam = {
        run,
        ready: [],
        frameCount: 0,
        awaitedCount: 0,
        isClosed: false,
        soundSeconds: 0,
        packetCount: 0,
      };
      lane.queue.push(lane.openSeam);
      this.#unfinished.add(lane.openSeam);
    }
    run.add(lane.openSeam, part);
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
  #hasRoom(): boolean {
    let closedCount = 0;
    for (const { isClosed, isBacklogged } of this.#runs) {
      if (isClosed ? ++closedCount >= (this.#options.concurrency ?? 2) : isBacklogged) return false;
    }
    for (const seam of this.#unfinished) {
      const isBehind =
        this.#waitingBytes > MAX_WAITING_BYTES || this.#soundSeconds - seam.soundSeconds > MAX_SOUND_LEAD_SECONDS;
      if (!isBehind) break;
      if (seam.run.willFinish(seam)) return false;
    }
    // Behind a slow seam, a long one must not pile up its results.
    return this.#lanes.every(({ openSeam }) => (openSeam?.ready.length ?? 0) < 256);
  }

  #drain({ queue, rules, frameRate, rpus, carrier }: Lane): void {
    const emit = ({ rpu, messages, ...bare }: PicturePacket): void => {
      const packet = carrier ? { ...bare, data: carrier.put(bare, messages) } : bare;
      const data = rules.join?.(packet, frameRate) ?? packet.data;
      this.push({ ...packet, data: rpus && rpu ? rpus.put(data, rpu) : data });
    };
    for (let head = queue[0]; head; head = queue[0]) {
      if ('run' in head) {
        for (const packet of head.ready.splice(0)) emit(packet);
        if (!head.isClosed || head.awaitedCount > 0) return;
        queue.shift();
        this.#unfinished.delete(head);
      } else {
        queue.shift();
        this.#waitingBytes -= queueCost(head);
        emit(head);
      }
    }
  }

  #release(): void {
    if (this.destroyed) return;
    for (const run of this.#runs) if (run.isDone) this.#runs.delete(run);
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
      this.#stallTimer = setTimeout(() => this.#stopWaiting(), MAX_STALL_MS).unref();
    }
  }

  #stopWaiting(): void {
    for (const seam of this.#unfinished) if (!seam.run.isClosed) this.#unfinished.delete(seam);
    this.#release();
  }
}
