import { Transform, type TransformCallback } from 'node:stream';
import { CutError } from '@hushcut/cut';
import { toS16le } from '@hushcut/cut/internal';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { type Level, LevelMeter } from '@hushcut/silence';
import { type Segment, type TimeMap, toSeconds } from '@hushcut/timeline';
import { MAX_PAUSE_DB, type QuietReach } from '../plan/audio-copy.js';
import { Series } from '../plan/series.js';

const LEVELS_PER_SECOND = 100;

/**
 * Goes before the cutter, for one copied track whose pauses need not be quiet. It passes everything on, and fails with
 * `AUDIO_NOT_COPYABLE` at the first cut that is too loud to be made without a fade.
 */
export class JoinCheck extends Transform {
  readonly #streamIndex: number;
  readonly #reach: QuietReach;
  readonly #cuts: TimeMap;
  /** For every 10 ms, 1 if it is loud. */
  readonly #loud = new Series(Uint8Array);
  #track: { readonly stream: AudioStream; readonly meter: LevelMeter } | undefined;
  /** How many edges have been checked. Each segment has two. */
  #edgeCount = 0;

  /** `streamIndex` is that of the track's PCM, and `cuts` is the map that the cutter is building. */
  constructor(streamIndex: number, reach: QuietReach, cuts: TimeMap) {
    super({ objectMode: true, highWaterMark: 2 });
    this.#streamIndex = streamIndex;
    this.#reach = reach;
    this.#cuts = cuts;
  }

  override _transform(item: NutItem, _encoding: BufferEncoding, done: TransformCallback): void {
    if (item.kind === 'header') {
      const stream = item.streams[this.#streamIndex] as AudioStream;
      this.#track = { stream, meter: new LevelMeter(stream) };
    } else if (item.kind === 'packet' && item.streamIndex === this.#streamIndex && this.#track) {
      this.#add(this.#track.meter.measure(toS16le(this.#track.stream, item.data)));
    }
    done(this.#findLoudCut(this.#loud.length / LEVELS_PER_SECOND), item);
  }

  /** Once the cutter has ended: throws if one of the last cuts is loud. */
  finish(): void {
    this.#add(this.#track?.meter.finish() ?? []);
    const error = this.#findLoudCut(Infinity);
    if (error) throw error;
  }

  #add(levels: readonly Level[]): void {
    for (const { db } of levels) this.#loud.push(Number(db > MAX_PAUSE_DB));
  }

  #findLoudCut(heardSeconds: number): CutError | undefined {
    const { segments, settledFlicks } = this.#cuts;
    const { keptSeconds, droppedSeconds } = this.#reach;
    for (; this.#edgeCount < 2 * segments.length; this.#edgeCount++) {
      const { startFlicks, endFlicks } = segments[this.#edgeCount >> 1] as Segment;
      const isStart = this.#edgeCount % 2 === 0;
      if (isStart && startFlicks === 0) continue;
      const seconds = toSeconds(isStart ? startFlicks : endFlicks);
      const from = seconds - (isStart ? droppedSeconds : keptSeconds);
      const to = seconds + (isStart ? keptSeconds : droppedSeconds);
      // A segment that reaches as far as the map does may still grow, or ends with the recording.
      if (to > heardSeconds || (!isStart && endFlicks === settledFlicks)) break;
      if (!this.#isLoud(from, to)) continue;
      const reason = `the pause at ${seconds.toFixed(1)} s is above ${MAX_PAUSE_DB} dB, so its join needs a fade`;
      return new CutError('AUDIO_NOT_COPYABLE', reason);
    }
    return undefined;
  }

  #isLoud(fromSeconds: number, toSeconds: number): boolean {
    const end = Math.round(toSeconds * LEVELS_PER_SECOND);
    for (let at = Math.round(fromSeconds * LEVELS_PER_SECOND); at < end; at++) if (this.#loud.get(at)) return true;
    return false;
  }
}
