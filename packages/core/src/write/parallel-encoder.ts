import { Transform, type TransformCallback } from 'node:stream';
import { OUTPUT_ORIGIN_SECONDS } from '@hushcut/cut';
import { type AudioFrame, OverlapJoiner, pcmLayout, STRETCH_FRAMES } from '@hushcut/cut/internal';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { AudioStream, NutItem, Packet } from '@hushcut/nut';
import { failAtDamage } from '../read/run-pass.js';
import { type FrameEncoder, startFrameEncoder } from './frame-encoder.js';

/** Of PCM that is being encoded, and of the video beside it. */
const MAX_HELD_BYTES = 64 * 2 ** 20;

/** A track that several encoders take by turns. */
export interface ParallelTrack {
  readonly streamIndex: number;
  readonly codec: 'aac' | 'mp3';
  readonly frameSamples: number;
  readonly primingSamples: number;
  readonly encoderCount: number;
  readonly encoderArgs: readonly string[];
  /** MP4 says where sound ends by its last frame's duration. NUT has none, so that frame is stamped to end there. */
  readonly stampsEnd: boolean;
}

interface Stretch {
  readonly frames: Buffer[];
  /** How many it is to have, unless the sound ends in it. */
  readonly count: number;
}

/** Deals a track's PCM out in overlapping stretches. An encoder takes its stretches end to end, as a start is dear. */
class TrackEncoder {
  /** As it is once encoded, which the first encoder tells. */
  stream: AudioStream | undefined;
  readonly encoders: FrameEncoder[];
  readonly #track: ParallelTrack;
  readonly #pcm: AudioStream;
  readonly #onProgress: () => void;
  readonly #joiner: OverlapJoiner;
  /** For each encoder, the stretches that it has been given, from the one that it is at. */
  readonly #stretches: Stretch[][];
  readonly #frames: AudioFrame[] = [];
  #fedSamples = 0;
  /** Where the next frame starts, in the sound that was fed. */
  #nextSample: number;

  constructor(track: ParallelTrack, pcm: AudioStream, processes: ProcessGroup, onProgress: () => void) {
    this.#track = track;
    this.#pcm = pcm;
    this.#onProgress = onProgress;
    this.#joiner = new OverlapJoiner(track.codec, track.frameSamples);
    this.#nextSample = -track.primingSamples;
    this.#stretches = Array.from({ length: track.encoderCount }, () => []);
    this.encoders = this.#stretches.map((own) =>
      startFrameEncoder(processes, pcmLayout(pcm), track.encoderArgs, (item) => this.#receive(item, own)),
    );
  }

  add({ data }: Packet): void {
    const { codec, frameSamples, encoderCount } = this.#track;
    const { length, overlap } = STRETCH_FRAMES[codec];
    const { blockBytes } = pcmLayout(this.#pcm);
    const from = this.#fedSamples;
    this.#fedSamples += data.length / blockBytes;
    const feed = (at: number, firstFrame: number, count: number, open: () => Buffer[]): void => {
      const start = firstFrame * frameSamples - from;
      const end = start + count * frameSamples;
      if (end <= 0) return;
      if (start >= 0) this.#stretches[at]?.push({ frames: open(), count });
      const part = data.subarray(Math.max(0, start) * blockBytes, end * blockBytes);
      this.encoders[at]?.stdin.write(part, this.#onProgress);
    };
    // The AAC encoder does worse for its first ten seconds, so the others practise on the first stretch.
    for (let at = 1; codec === 'aac' && at < encoderCount; at++) feed(at, 0, length, () => []);
    const stretchSamples = length * frameSamples;
    for (
      let index = Math.max(0, Math.floor(from / stretchSamples) - 1);
      index * stretchSamples < this.#fedSamples;
      index++
    )
      feed(index % encoderCount, index * length, length + overlap, () => this.#joiner.open());
  }

  /** Whether the frames before a time have come. With `ended`, the encoders have given all. */
  reaches(pts: number, ended: boolean): boolean {
    this.#joiner.take(this.#frames, ended);
    return ended || this.#toPts(this.#nextSample + this.#frames.length * this.#track.frameSamples) >= pts;
  }

  *takeUntil(pts: number): Generator<Packet> {
    const { streamIndex, frameSamples, stampsEnd } = this.#track;
    while (this.#frames[0] && this.#nextSample < this.#fedSamples && this.#toPts(this.#nextSample) < pts) {
      const { data } = this.#frames.shift() as AudioFrame;
      const SkipStart = this.#nextSample === -this.#track.primingSamples ? -this.#nextSample : 0;
      const SkipEnd = Math.max(0, this.#nextSample + frameSamples - this.#fedSamples);
      const stamp = this.#toPts(this.#nextSample - (stampsEnd ? SkipEnd : 0));
      const sideData = SkipStart || SkipEnd ? { SkipStart, SkipEnd } : undefined;
      this.#nextSample += frameSamples;
      yield { kind: 'packet', streamIndex, pts: stamp, keyframe: true, data, sideData };
    }
  }

  #receive(item: NutItem, stretches: Stretch[]): void {
    if (item.kind === 'header') {
      this.stream ??= { ...(item.streams[0] as AudioStream), timeBase: this.#pcm.timeBase };
    } else {
      if (stretches[1] && stretches[0]?.frames.length === stretches[0]?.count) stretches.shift();
      stretches[0]?.frames.push(item.data);
    }
    this.#onProgress();
  }

  #toPts(sample: number): number {
    return OUTPUT_ORIGIN_SECONDS * this.#pcm.sampleRate + sample;
  }
}

/** Puts frames in the place of some tracks' PCM. All else waits for them, so that the order stays. */
export class ParallelEncoder extends Transform {
  readonly #plans: readonly ParallelTrack[];
  readonly #processes: ProcessGroup;
  /** By stream index. */
  readonly #tracks = new Map<number, TrackEncoder>();
  readonly #held: NutItem[] = [];
  #heldBytes = 0;
  #wake = (): void => {};

  constructor(tracks: readonly ParallelTrack[], processes: ProcessGroup) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#plans = tracks;
    this.#processes = processes;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    this.#step(item).then(() => done(), done);
  }

  override _flush(done: TransformCallback): void {
    this.#finish().then(() => done(), done);
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    failAtDamage(this.#processes, error);
    done(error);
  }

  get #encoders(): FrameEncoder[] {
    return [...this.#tracks.values()].flatMap(({ encoders }) => encoders);
  }

  /** One that has taken all that it was given may keep its last frames until it gets more, so it is not waited for. */
  get #isBusy(): boolean {
    return this.#encoders.some(({ stdin }) => stdin.writableLength > 0);
  }

  async #step(item: NutItem): Promise<void> {
    this.#held.push(item);
    if (item.kind === 'packet') {
      this.#heldBytes += item.data.length;
      this.#tracks.get(item.streamIndex)?.add(item);
    } else {
      for (const plan of this.#plans) {
        const pcm = item.streams[plan.streamIndex] as AudioStream;
        this.#tracks.set(plan.streamIndex, new TrackEncoder(plan, pcm, this.#processes, () => this.#wake()));
      }
    }
    this.#release(false);
    while (this.#heldBytes > MAX_HELD_BYTES && this.#isBusy) {
      await new Promise<void>((resolve) => {
        this.#wake = resolve;
      });
      this.#release(false);
    }
  }

  async #finish(): Promise<void> {
    for (const { stdin } of this.#encoders) stdin.end();
    await Promise.all(this.#encoders.map(({ ended }) => ended));
    // The last frames start after the last PCM does.
    for (const { streamIndex } of this.#plans)
      this.#held.push({ kind: 'packet', streamIndex, pts: Infinity, keyframe: true, data: Buffer.alloc(0) });
    this.#release(true);
  }

  #release(ended: boolean): void {
    for (let item = this.#held[0]; item; item = this.#held[0]) {
      if (item.kind === 'header') {
        if ([...this.#tracks.values()].some(({ stream }) => !stream)) return;
        const streams = item.streams.map((stream, at) => this.#tracks.get(at)?.stream ?? stream);
        // Only in version 4 can a packet say that a part of it is priming or padding.
        this.push({ ...item, streams, version: 4 });
      } else {
        const track = this.#tracks.get(item.streamIndex);
        const isLate = track?.reaches(item.pts, ended) === false;
        if (isLate && (this.#heldBytes <= MAX_HELD_BYTES || this.#isBusy)) return;
        this.#heldBytes -= item.data.length;
        for (const packet of track?.takeUntil(item.pts) ?? [item]) this.push(packet);
      }
      this.#held.shift();
    }
  }
}
