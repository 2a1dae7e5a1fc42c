import { PassThrough } from 'node:stream';
import type { NutItem, Packet, Rational, VideoStream } from '@hushcut/nut';
import { FLICKS_TIME_BASE, frameFlicks, tickFlicks } from '../clock.js';
import type { SeamRules } from '../codecs/bitstream.js';
import { CutError } from '../error.js';
import type { SeamPart } from '../items.js';

/** One seam to encode. */
export interface SeamJob {
  readonly streamIndex: number;
  /** A header with one video stream, then packets. Drop the decoded frames whose timestamps are odd. */
  readonly input: AsyncIterable<NutItem>;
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
}

/** How far the cutter may run ahead of a seam's decoder. Most seams fit whole, so the next one can start. */
const MAX_QUEUED_BYTES = 8 * 2 ** 20;

/** One run of the seam encoder, and the packets it has returned but the splicer has not yet taken. */
export class Seam {
  readonly ready: Packet[] = [];
  isClosed = false;
  isDone = false;
  readonly #track: SeamTrack;
  readonly #input = new PassThrough({ objectMode: true });
  readonly #abort = new AbortController();
  /** Output timestamps by position in the seam, for frames that the encoder has not returned. */
  readonly #awaited = new Map<number, number>();
  #shownCount = 0;
  #queuedBytes = 0;

  constructor(track: SeamTrack) {
    this.#track = track;
    this.#input.write({ kind: 'header', streams: [{ ...track.stream, timeBase: FLICKS_TIME_BASE }] });
  }

  get isBacklogged(): boolean {
    return this.#queuedBytes > MAX_QUEUED_BYTES;
  }

  add({ packets, shownPts }: SeamPart): void {
    for (const pts of shownPts) this.#awaited.set(this.#shownCount++, pts);
    for (const packet of packets) {
      this.#queuedBytes += queueCost(packet);
      this.#input.write({ ...packet, streamIndex: 0 });
    }
  }

  close(): void {
    this.isClosed = true;
    // A seam opened only to make room in memory may turn out to have nothing to show.
    if (this.#shownCount === 0) this.cancel();
    else this.#input.end();
  }

  cancel(): void {
    this.#abort.abort();
    this.#input.destroy();
  }

  /** Calls `onChange` whenever there is more in `ready`, or more room for input. */
  async run(encode: SeamEncoder, onChange: () => void): Promise<void> {
    const { signal } = this.#abort;
    try {
      await this.#collect(
        encode({ streamIndex: this.#track.streamIndex, input: this.#drain(onChange), signal }),
        onChange,
      );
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
      const position =
        stream && Math.round(((item.pts - firstPts) * tickFlicks(stream.timeBase)) / frameFlicks(frameRate));
      const pts = this.#awaited.get(position ?? -1);
      if (!stream || pts === undefined) throw new CutError('SEAM_MISMATCH', 'a seam came back with a frame too many');
      this.#awaited.delete(position ?? -1);
      this.ready.push({ kind: 'packet', streamIndex, pts, keyframe: item.keyframe, data: rules.adopt(item, stream) });
      onChange();
    }
    if (this.#awaited.size > 0 || !this.isClosed) {
      throw new CutError('SEAM_MISMATCH', `${this.#awaited.size} frames at a cut could not be decoded`);
    }
  }
}

/** Tiny packets still take memory. */
export function queueCost(packet: Packet): number {
  return packet.data.length + 1024;
}
