import { PassThrough } from 'node:stream';
import type { NutItem, Packet, Rational, VideoStream } from '@hushcut/nut';
import { FLICKS_TIME_BASE, frameFlicks, tickFlicks } from '../clock.js';
import type { SeamRules } from '../codecs/bitstream.js';
import { mismatch } from '../error.js';
import { FLUSH_PACKETS, type PicturePacket, type SeamFrame, type SeamPart, type SourceQuality } from '../items.js';

/** One run of the seam encoder: one seam, or many if the track `sharesEncoder`. */
export interface SeamJob {
  readonly streamIndex: number;
  /** A header with one video stream, then packets. Drop the decoded frames whose timestamps are odd. */
  readonly input: AsyncIterable<NutItem>;
  /** For choosing a quantiser. */
  readonly sourceQuality?: SourceQuality;
  /** How many threads it may have. Each but the first may hold a frame back. */
  readonly threads: number;
  /** Aborted when the result is no longer wanted. */
  readonly signal: AbortSignal;
}

/** Re-encodes a seam in the source's codec. Yields a header and packets, starting with a keyframe. */
export type SeamEncoder = (job: SeamJob) => AsyncIterable<NutItem>;

export interface SeamTrack {
  readonly streamIndex: number;
  readonly stream: VideoStream;
  readonly frameRate: Rational;
  readonly rules: SeamRules;
  readonly sharesEncoder: boolean;
}

/** How far the cutter may run ahead of a seam's decoder. Most seams fit whole, so the next one can start. */
const MAX_QUEUED_BYTES = 8 * 2 ** 20;

/** A seam's place in the output, and the packets that have come back for it but are not yet passed on. */
export class Seam {
  readonly ready: PicturePacket[] = [];
  awaitedCount = 0;
  isClosed = false;
  /** How far the sound had come, and how many packets its run had had, when it was last given frames. */
  soundSeconds = 0;
  packetCount = 0;

  constructor(readonly run: EncoderRun) {}
}

/** One run of the seam encoder. */
export class EncoderRun {
  hasStarted = false;
  isClosed = false;
  isDone = false;
  readonly #track: SeamTrack;
  readonly #input = new PassThrough({ objectMode: true });
  readonly #abort = new AbortController();
  /** Frames that the encoder has not returned, by their slots. */
  readonly #awaited = new Map<number, SeamFrame & { readonly seam: Seam }>();
  #firstSlot: number | undefined;
  #ownEncoder: SeamEncoder | undefined;
  #packetCount = 0;
  #queuedBytes = 0;

  constructor(
    track: SeamTrack,
    readonly settings: Pick<SeamJob, 'sourceQuality' | 'threads'>,
  ) {
    this.#track = track;
    const extradata = track.rules.decoderExtradata?.() ?? track.stream.extradata;
    this.#input.write({ kind: 'header', streams: [{ ...track.stream, extradata, timeBase: FLICKS_TIME_BASE }] });
  }

  get isBacklogged(): boolean {
    return this.#queuedBytes > MAX_QUEUED_BYTES;
  }

  get isIdle(): boolean {
    return this.#awaited.size === 0;
  }

  /** Whether the seam's frames come back without more input, if the decoder holds `extraCount` more than it should. */
  willFinish(seam: Seam, extraCount: number): boolean {
    const heldCount = (this.#track.stream.decodeDelay ?? 0) + this.settings.threads - 1 + extraCount;
    // ffmpeg looks at its first packets before it decodes any.
    const neededCount = Math.max(FLUSH_PACKETS, seam.packetCount + heldCount);
    return this.isClosed || (seam.isClosed && this.#packetCount >= neededCount);
  }

  add(seam: Seam, { packets, frames, encode }: SeamPart): void {
    this.#ownEncoder ??= encode;
    for (const frame of frames) this.#awaited.set(frame.slot, { seam, ...frame });
    this.#firstSlot ??= frames[0]?.slot;
    seam.awaitedCount += frames.length;
    for (const packet of packets) {
      const sent = { ...packet, streamIndex: 0, data: this.#track.rules.forDecoder?.(packet.data) ?? packet.data };
      this.#queuedBytes += queueCost(sent);
      this.#input.write(sent);
    }
    this.#packetCount += packets.length;
    seam.packetCount = this.#packetCount;
  }

  close(): void {
    this.isClosed = true;
    // A run that was opened only to make room in memory may turn out to have nothing to show.
    if (this.#firstSlot === undefined) this.cancel();
    else this.#input.end();
  }

  cancel(): void {
    this.#abort.abort();
    this.#input.destroy();
  }

  /** Calls `onChange` whenever a seam has more in `ready`, or more room for input. */
  async run(encode: SeamEncoder, onChange: () => void): Promise<void> {
    this.hasStarted = true;
    const { signal } = this.#abort;
    const job = { ...this.settings, streamIndex: this.#track.streamIndex, input: this.#drain(onChange), signal };
    try {
      await this.#collect((this.#ownEncoder ?? encode)(job), onChange);
    } catch (error) {
      if (!signal.aborted) throw error;
    }
    this.isDone = true;
    onChange();
  }

  async *#drain(onChange: () => void): AsyncGenerator<NutItem> {
    for await (const item of this.#input as AsyncIterable<NutItem>) {
      yield item;
      if (item.kind === 'packet') this.#queuedBytes -= queueCost(item);
      onChange();
    }
  }

  async #collect(encoded: AsyncIterable<NutItem>, onChange: () => void): Promise<void> {
    const { streamIndex, frameRate, rules } = this.#track;
    let stream: VideoStream | undefined;
    let firstPts: number | undefined;
    for await (const item of encoded) {
      if (item.kind === 'header') {
        stream = item.streams[0] as VideoStream;
        continue;
      }
      firstPts ??= item.pts;
      const flicks = stream ? (item.pts - firstPts) * tickFlicks(stream.timeBase) : 0;
      const slot = (this.#firstSlot ?? 0) + Math.round(flicks / frameFlicks(frameRate));
      const awaited = this.#awaited.get(slot);
      if (!stream || !awaited) throw mismatch('a seam came back with a frame too many');
      const { seam, pts, place, rpu, messages } = awaited;
      if (this.#track.sharesEncoder) this.#checkOrder(slot, item);
      this.#awaited.delete(slot);
      seam.awaitedCount--;
      if (pts === undefined) continue;
      const data = rules.adopt(item, stream, place);
      seam.ready.push({ kind: 'packet', streamIndex, pts, keyframe: item.keyframe, data, rpu, messages });
      onChange();
    }
    if (this.#awaited.size > 0 || !this.isClosed) {
      throw mismatch(`${this.#awaited.size} frames at a cut could not be decoded`);
    }
  }

  /** A frame that is passed over would be waited for until the run ends. */
  #checkOrder(slot: number, { keyframe }: Packet): void {
    const [next] = this.#awaited.keys();
    if (slot !== next) throw mismatch('a frame at a cut could not be decoded');
    if (slot % 2 === 0 && !keyframe) throw mismatch('a seam does not start with a keyframe');
  }
}

/** Tiny packets still take memory. */
export function queueCost(packet: Packet): number {
  return packet.data.length + 1024;
}
