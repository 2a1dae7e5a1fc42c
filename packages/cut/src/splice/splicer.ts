import { Transform, type TransformCallback } from 'node:stream';
import type { NutHeader, Packet, VideoStream } from '@hushcut/nut';
import { bitstreamFor } from '../codecs/registry.js';
import { CutError } from '../error.js';
import type { CutterOutput } from '../items.js';
import { type VideoTrack, videoTrackAt } from '../video-track.js';
import { queueCost, Seam, type SeamEncoder, type SeamTrack } from './seam.js';

/** How far sound may run ahead of a seam that is being encoded. Whoever muxes the output must interleave this far. */
export const MAX_SOUND_LEAD_SECONDS = 60;
const MAX_WAITING_BYTES = 32 * 2 ** 20;

export interface SplicerOptions {
  /** As given to the cutter. */
  readonly videoTracks: readonly VideoTrack[];
  readonly encodeSeam: SeamEncoder;
  /** For each video track, the header that its seams will have, so that the output's header can declare it. */
  readonly seamStreams: readonly (VideoStream | undefined)[];
  /** How many seams are encoded at once. Default 2. */
  readonly concurrency?: number;
}

interface Lane extends SeamTrack {
  /** Seams, and the copied packets that wait behind them, in output order. */
  readonly queue: (Seam | Packet)[];
  openSeam?: Seam;
}

/** Turns a copying cutter's output into plain packets: has each seam encoded, and puts the result in its place. */
export class Splicer extends Transform {
  readonly #options: SplicerOptions;
  readonly #lanes: Lane[] = [];
  /** Unfinished seams, each with how far the sound had come when it was last given frames. */
  readonly #running = new Map<Seam, number>();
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
    this.#blocked = { until: () => this.#lanes.every(({ queue }) => queue.length === 0), done };
    this.#release();
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    for (const seam of this.#running.keys()) seam.cancel();
    done(error);
  }

  #accept(item: CutterOutput): void {
    if (item.kind === 'header') {
      this.push(this.#open(item));
      return;
    }
    const lane = this.#lanes[item.streamIndex];
    if (item.kind === 'packet') {
      this.#pass(item, lane);
    } else if (lane && item.kind === 'seam') {
      lane.openSeam ??= this.#startSeam(lane);
      lane.openSeam.add(item);
      this.#running.set(lane.openSeam, this.#soundSeconds);
    } else if (lane) {
      lane.openSeam?.close();
      lane.openSeam = undefined;
    }
  }

  #open(header: NutHeader): NutHeader {
    this.#header = header;
    const streams = header.streams.map((stream, streamIndex) => {
      if (stream.type !== 'video') return stream;
      const { codec, frameRate } = videoTrackAt(this.#options.videoTracks, streamIndex);
      const rules = bitstreamFor(codec, stream).seams;
      if (!rules) throw new CutError('UNSUPPORTED_STREAM', `${codec} cannot be spliced. Use the cutter's encode mode.`);
      this.#lanes.push({ streamIndex, stream, frameRate, rules, queue: [] });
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

  #startSeam(lane: Lane): Seam {
    const seam = new Seam(lane);
    lane.queue.push(seam);
    seam.run(this.#options.encodeSeam, () => this.#release()).catch((error: Error) => this.destroy(error));
    return seam;
  }

  /** Waits only for what happens without more input: an encoder may hold an open seam's frames until it gets more. */
  #hasRoom(): boolean {
    let closedCount = 0;
    for (const [seam, soundSeconds] of this.#running) {
      if (!seam.isClosed) {
        if (seam.isBacklogged) return false;
        continue;
      }
      if (++closedCount >= (this.#options.concurrency ?? 2)) return false;
      if (this.#waitingBytes > MAX_WAITING_BYTES) return false;
      if (this.#soundSeconds - soundSeconds > MAX_SOUND_LEAD_SECONDS) return false;
    }
    // Behind a slow seam, a long one must not pile up its results.
    return this.#lanes.every(({ openSeam }) => (openSeam?.ready.length ?? 0) < 256);
  }

  #release(): void {
    if (this.destroyed) return;
    for (const seam of this.#running.keys()) if (seam.isDone) this.#running.delete(seam);
    for (const { queue, rules } of this.#lanes) {
      const emit = (packet: Packet): boolean => this.push({ ...packet, data: rules.join?.(packet) ?? packet.data });
      for (let head = queue[0]; head; head = queue[0]) {
        if (head instanceof Seam) {
          for (const packet of head.ready.splice(0)) emit(packet);
          if (!head.isDone) break;
          queue.shift();
        } else {
          queue.shift();
          this.#waitingBytes -= queueCost(head);
          emit(head);
        }
      }
    }
    const blocked = this.#blocked;
    if (!blocked?.until()) return;
    this.#blocked = undefined;
    blocked.done();
  }
}
