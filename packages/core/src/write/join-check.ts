import { CutError } from '@hushcut/cut';
import { StepTransform, toS16le } from '@hushcut/cut/internal';
import type { AudioStream, NutItem } from '@hushcut/nut';
import { Series } from '@hushcut/pcm/internal';
import { type Level, LevelMeter } from '@hushcut/silence';
import { MAX_PAUSE_DB } from '../job/audio-copy.js';

const LEVELS_PER_SECOND = 100;

/**
 * Goes before the cutter, for one copied track whose pauses need not be quiet. It passes everything on, and fails with
 * `AUDIO_NOT_COPYABLE` at the first join that is too loud to be made without a fade.
 */
export class JoinCheck extends StepTransform<NutItem, NutItem> {
  readonly #streamIndex: number;
  readonly #checkedSeconds: number;
  /** For every 10 ms, 1 if it is loud. */
  readonly #loud = new Series(Uint8Array);
  /** Stretches beside joins, in order, that wait for their levels. */
  readonly #unchecked: { readonly from: number; readonly to: number }[] = [];
  #track: { readonly stream: AudioStream; readonly meter: LevelMeter } | undefined;

  /** `streamIndex` is that of the track's PCM. */
  constructor(streamIndex: number, checkedSeconds: number) {
    super();
    this.#streamIndex = streamIndex;
    this.#checkedSeconds = checkedSeconds;
  }

  /** For the cutter to call. */
  readonly onJoin = (endSeconds: number, startSeconds: number): void => {
    this.#unchecked.push(
      { from: endSeconds - this.#checkedSeconds, to: endSeconds },
      { from: startSeconds, to: startSeconds + this.#checkedSeconds },
    );
  };

  protected step(item: NutItem): NutItem[] {
    if (item.kind === 'header') {
      const stream = item.streams[this.#streamIndex] as AudioStream;
      this.#track = { stream, meter: new LevelMeter(stream) };
    } else if (item.kind === 'packet' && item.streamIndex === this.#streamIndex && this.#track) {
      this.#add(this.#track.meter.measure(toS16le(this.#track.stream, item.data)));
    }
    this.#check(this.#loud.length / LEVELS_PER_SECOND);
    return [item];
  }

  /** Once the cutter has ended: throws if one of the last joins is loud. */
  checkRest(): void {
    this.#add(this.#track?.meter.finish() ?? []);
    this.#check(Infinity);
  }

  #add(levels: readonly Level[]): void {
    for (const { db } of levels) this.#loud.push(Number(db > MAX_PAUSE_DB));
  }

  #check(heardSeconds: number): void {
    for (let next = this.#unchecked[0]; next && next.to <= heardSeconds; next = this.#unchecked[0]) {
      this.#unchecked.shift();
      if (!this.#isLoud(next.from, next.to)) continue;
      const reason = `the pause at ${next.from.toFixed(1)} s is above ${MAX_PAUSE_DB} dB, so its join needs a fade`;
      throw new CutError('AUDIO_NOT_COPYABLE', reason);
    }
  }

  #isLoud(fromSeconds: number, toSeconds: number): boolean {
    const end = Math.ceil(toSeconds * LEVELS_PER_SECOND);
    for (let at = Math.floor(fromSeconds * LEVELS_PER_SECOND); at < end; at++) if (this.#loud.get(at)) return true;
    return false;
  }
}
