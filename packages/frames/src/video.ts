import { constants } from 'node:buffer';
import { HushcutError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import { checkWhole, invalid } from './options.js';
import { blackFrame, frameBytes, frameShape } from './picture.js';
import type { FrameFinder } from './read/frame-finder.js';
import type { Reading } from './read/reading.js';
import { frameAt } from './timeline.js';
import type { Batch, Frame, Video } from './types.js';

const rising = (indices: readonly number[]): number[] => [...new Set(indices)].sort((a, b) => a - b);

/** Turns what is asked for into rising indices that exist, and their frames into what was asked for. */
export class OpenVideo implements Video {
  readonly width: number;
  readonly height: number;
  readonly fps: number;
  readonly info: VideoStreamInfo;
  readonly #reading: Reading;
  readonly #finder: FrameFinder;
  /** Requests take turns, so that a thousand at once do not start a thousand decoders. */
  #lastRequest: Promise<unknown> = Promise.resolve();

  constructor(reading: Reading, finder: FrameFinder) {
    const { size, source } = reading;
    this.width = size.width;
    this.height = size.height;
    this.fps = source.frameRate.num / source.frameRate.den;
    this.info = source.stream;
    this.#reading = reading;
    this.#finder = finder;
  }

  get length(): number {
    return this.#finder.length;
  }

  get shape(): number[] {
    return [this.length, ...this.#frameShape];
  }

  timestamps(indices?: readonly number[]): number[] {
    return indices ? this.#resolve(indices).map((index) => this.#secondsOf(index)) : [...this.#finder.timeline.seconds];
  }

  indexAt(seconds: number): number {
    if (typeof seconds !== 'number' || Number.isNaN(seconds)) throw invalid('a time', seconds, 'a number of seconds');
    // A container that stores milliseconds may have rounded a frame's time up.
    const slackSeconds = this.info.timeBase?.den === 1000 ? 0.0005 : 1e-6;
    return frameAt(this.#finder.timeline, seconds + slackSeconds);
  }

  async get(index: number): Promise<Frame> {
    const { data, indices } = await this.getBatch([index]);
    if (indices[0] === undefined) throw this.#noFrame(index);
    return this.#frame(indices[0], data);
  }

  async getAt(seconds: number): Promise<Frame> {
    const index = this.indexAt(seconds);
    const { source, settings } = this.#reading;
    const endSeconds = Math.max(this.#secondsOf(this.length - 1) + 1 / this.fps, source.format.durationSeconds ?? 0);
    if (seconds >= Math.min(0, this.#secondsOf(0)) && seconds <= endSeconds) return this.get(index);
    if (settings.outOfBounds === 'black') return this.#frame(seconds < 0 ? -this.length - 1 : this.length);
    const message = `${source.name} has no frame at ${seconds} s.\nGive a time from 0 to ${endSeconds.toFixed(3)}.`;
    throw new HushcutError('FRAME_OUT_OF_BOUNDS', message);
  }

  async getBatch(indices: readonly number[]): Promise<Batch> {
    this.#checkBatchSize(this.#resolve(indices).length);
    const asked = [...indices];
    const request = this.#lastRequest.then(() => this.#gather(asked));
    this.#lastRequest = request.then(
      () => {},
      () => {},
    );
    return request;
  }

  async slice(start = 0, end = this.length, step = 1): Promise<Batch> {
    checkWhole('step', step, 1);
    const [from = 0, to = 0] = [start, end].map((bound) => {
      if (!Number.isInteger(bound) && Math.abs(bound) !== Infinity) throw invalid('an index', bound, 'a whole number');
      return bound < 0 ? Math.max(0, bound + this.length) : Math.min(bound, this.length);
    });
    return this.getBatch(Array.from({ length: Math.ceil((to - from) / step) }, (_, count) => from + count * step));
  }

  async *frames(indices?: readonly number[]): AsyncGenerator<Frame> {
    this.#reading.runner.throwIfStopped();
    const wanted = indices && rising(this.#resolve(indices));
    const existing = wanted?.filter((index) => this.#exists(index));
    for (const index of wanted?.filter((index) => index < 0) ?? []) yield this.#frame(index);
    for await (const [index, data] of this.#finder.find(existing)) yield this.#frame(index, data);
    for (const index of this.#resolve(wanted?.filter((index) => index >= this.length) ?? [])) yield this.#frame(index);
  }

  [Symbol.asyncIterator](): AsyncIterator<Frame> {
    return this.frames();
  }

  async countFrames(): Promise<number> {
    this.#reading.runner.throwIfStopped();
    await this.#finder.count();
    return this.length;
  }

  async close(): Promise<void> {
    await this.#reading.runner.close();
    await this.#lastRequest;
  }

  get #frameShape(): number[] {
    return frameShape(this.#reading.size, this.#reading.settings.pixelFormat);
  }

  async #gather(asked: readonly number[]): Promise<Batch> {
    const { length } = this;
    const indices = this.#resolve(asked);
    const bytes = frameBytes(this.#reading.size, this.#reading.settings.pixelFormat);
    const data = Buffer.alloc(indices.length * bytes);
    const slots = new Map(indices.map((index) => [index, [] as number[]]));
    for (const [slot, index] of indices.entries()) slots.get(index)?.push(slot);
    for await (const frame of this.frames(asked)) {
      for (const slot of slots.get(frame.index) ?? []) frame.data.copy(data, slot * bytes);
    }
    // With a corrected length, negative indices mean other frames.
    if (this.length !== length) return this.#gather(asked);
    return { data, shape: [indices.length, ...this.#frameShape], indices };
  }

  #checkBatchSize(frameCount: number): void {
    const { size, settings } = this.#reading;
    const bytes = frameCount * frameBytes(size, settings.pixelFormat);
    const maxBytes = Math.min(settings.maxBatchBytes, constants.MAX_LENGTH);
    if (bytes <= maxBytes) return;
    throw new HushcutError(
      'LIMIT_EXCEEDED',
      `a batch of ${frameCount} frames takes ${bytes} bytes, over the limit of ${maxBytes}.\n` +
        'Iterate with for await (const frame of video.frames(indices)), resize, or raise maxBatchBytes.',
    );
  }

  /** Counts negative indices from the end. Those out of bounds are refused, left out, or kept for black frames. */
  #resolve(indices: readonly number[]): number[] {
    const { outOfBounds } = this.#reading.settings;
    if (typeof indices?.[Symbol.iterator] !== 'function') throw invalid('indices', indices, 'an array');
    return [...indices].flatMap((asked) => {
      if (!Number.isInteger(asked)) throw invalid('an index', asked, 'a whole number');
      const index = asked < 0 ? asked + this.length : Math.abs(asked);
      if (this.#exists(index)) return [index];
      if (outOfBounds === 'error') throw this.#noFrame(asked);
      return outOfBounds === 'black' ? [asked] : [];
    });
  }

  #exists(index: number): boolean {
    return index >= 0 && index < this.length;
  }

  #secondsOf(index: number): number {
    return this.#finder.timeline.seconds[index] ?? Number.NaN;
  }

  #frame(index: number, data = blackFrame(this.#reading.size, this.#reading.settings.pixelFormat)): Frame {
    return { index, seconds: this.#secondsOf(index), data, shape: this.#frameShape };
  }

  #noFrame(index: number): HushcutError {
    const { length } = this;
    return new HushcutError(
      'FRAME_OUT_OF_BOUNDS',
      `${this.#reading.source.name} has ${length} frames, so there is no frame ${index}.\n` +
        `Give an index from ${-length} to ${length - 1}.`,
    );
  }
}
