import { StepTransform } from '@hushcut/pcm/internal';
import { LevelMeter, type LevelMeterOptions } from './meter.js';
import { type SilenceEvent, SilenceTracker, type SilenceTrackerOptions } from './tracker.js';

/** A Transform from s16le bytes, split anywhere, to `SilenceEvent` objects. */
export class SilenceDetector extends StepTransform<Buffer, SilenceEvent> {
  readonly #meter: LevelMeter;
  readonly #tracker: SilenceTracker;

  constructor(options: LevelMeterOptions & SilenceTrackerOptions) {
    super({ readableObjectMode: true });
    this.#meter = new LevelMeter({ ...options, highPass: options.highPass ?? options.thresholdDb === 'auto' });
    this.#tracker = new SilenceTracker(options);
  }

  /** The level in dBFS of the quietest stretch so far: see {@link SilenceTracker.floorDb}. */
  get floorDb(): number | undefined {
    return this.#tracker.floorDb;
  }

  /** The threshold in dBFS: with `auto`, the latest. */
  get thresholdDb(): number {
    return this.#tracker.thresholdDb;
  }

  /** The usual level of the pauses in dBFS, at least -120. Undefined for the first 0.2 s. */
  get noiseFloorDb(): number | undefined {
    return this.#tracker.noiseFloorDb;
  }

  /** The level of the louder syllables in dBFS. Undefined while nothing has been heard. */
  get speechDb(): number | undefined {
    return this.#tracker.speechDb;
  }

  protected step(pcm: Buffer): SilenceEvent[] {
    return this.#tracker.advance(this.#meter.measure(pcm));
  }

  protected override finish(): SilenceEvent[] {
    return [...this.#tracker.advance(this.#meter.finish()), ...this.#tracker.finish()];
  }
}
