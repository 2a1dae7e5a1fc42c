import { HushcutError } from '@hushcut/ffmpeg';
import { unevenFilter } from '../options.js';
import type { Decoded, Reading } from '../runner.js';
import { decodedTimeline, type Timeline } from '../timeline.js';
import { PacketReader } from './packet-reader.js';
import { seekFrames } from './seek.js';
import { decodeInSequence } from './sequential.js';
import { stretchesFor, type Target } from './stretches.js';

/** About how many pixels are decoded in the time that it takes to start ffmpeg. */
const PIXELS_PER_PROCESS = 60e6;

/** Chooses between seeking and decoding from the start, and corrects the timeline when decoding contradicts it. */
export class FrameFinder {
  timeline: Timeline;
  #counting: Promise<Timeline> | undefined;
  readonly #reading: Reading;
  readonly #reader: PacketReader;

  constructor(reading: Reading, timeline: Timeline) {
    this.#reading = reading;
    this.#reader = new PacketReader(reading.source, reading.runner);
    this.timeline = timeline;
  }

  get length(): number {
    return this.timeline.seconds.length;
  }

  /** Makes the timeline's length that of a full decode. */
  async count(): Promise<void> {
    this.#counting ??= decodedTimeline(this.#reading);
    const decoded = await this.#counting.catch((error: unknown) => {
      this.#counting = undefined;
      throw error;
    });
    if (decoded.seconds.length !== this.length) this.timeline = decoded;
  }

  /** The frames at these rising indices, or all. Any that it leaves out are past the end of a corrected timeline. */
  async *find(indices?: readonly number[]): AsyncGenerator<Decoded> {
    const { runner, settings, source } = this.#reading;
    const targets = indices && this.#targetsToSeek(indices);
    let count = 0;
    try {
      // Some keyframes can start a decoder, but cannot follow a jump within one.
      while (targets && count < targets.length) {
        for await (const frame of seekFrames(this.#reading, this.#reader, targets.slice(count))) {
          count++;
          yield frame;
        }
      }
    } catch (error) {
      runner.signal.throwIfAborted();
      this.timeline = { seconds: this.timeline.seconds };
      settings.onLog?.(`${source.name} is decoded from its start: ${(error as Error).message.split('\n')[0]}`);
    }
    if (!indices || count < indices.length) yield* this.#findInSequence(indices?.slice(count));
  }

  async *#findInSequence(indices: readonly number[] | undefined): AsyncGenerator<Decoded> {
    let count = 0;
    for await (const frame of decodeInSequence(this.#reading, this.timeline.seconds[0] ?? 0, indices)) {
      if (frame[0] >= this.length && !indices) await this.count();
      if (frame[0] >= this.length) throw this.#miscounted();
      count++;
      yield frame;
    }
    const isShort = (): boolean => (indices ? (indices[count] ?? Infinity) : count) < this.length;
    if (isShort()) await this.count();
    if (isShort()) throw this.#miscounted();
  }

  #miscounted(): HushcutError {
    const { settings, source } = this.#reading;
    if (settings.filter) return unevenFilter(settings.filter);
    const message = `${source.name} no longer has the frames that it had.\nOpen it again once it has stopped changing.`;
    return new HushcutError('INPUT_DAMAGED', message);
  }

  /** Undefined if seeking is not possible, not allowed or not worth it. */
  #targetsToSeek(indices: readonly number[]): Target[] | undefined {
    const { source, settings } = this.#reading;
    const { positions, seconds } = this.timeline;
    if (!positions || settings.mode === 'sequential') return undefined;
    const targets = indices.map((index) => ({ index, position: positions[index] ?? 0, seconds: seconds[index] ?? 0 }));
    if (settings.mode === 'seek') return targets;

    const stretches = stretchesFor(source.packets, targets);
    const { width = 1, height = 1 } = source.stream;
    const startingCost = (this.#reader.processCount(stretches) * PIXELS_PER_PROCESS) / (width * height);
    const seekingCost = stretches.reduce((sum, { first, last }) => sum + last - first + 1, startingCost);
    const sequentialCost = (stretches.at(-1)?.last ?? 0) + 1;
    return seekingCost < sequentialCost ? targets : undefined;
  }
}
