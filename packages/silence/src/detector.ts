import { Transform, type TransformCallback } from 'node:stream';
import { LevelMeter, type LevelMeterOptions } from './meter.js';
import { SilenceTracker, type SilenceTrackerOptions } from './tracker.js';

/** A Transform from s16le bytes, split anywhere, to `SilenceEvent` objects. */
export class SilenceDetector extends Transform {
  readonly #meter: LevelMeter;
  readonly #tracker: SilenceTracker;

  constructor(options: LevelMeterOptions & SilenceTrackerOptions) {
    super({ readableObjectMode: true });
    this.#meter = new LevelMeter(options);
    this.#tracker = new SilenceTracker(options);
  }

  /** The level in dBFS of the quietest stretch so far: see {@link SilenceTracker.floorDb}. */
  get floorDb(): number | undefined {
    return this.#tracker.floorDb;
  }

  override _transform(pcm: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    for (const event of this.#tracker.advance(this.#meter.measure(pcm))) this.push(event);
    done();
  }

  override _flush(done: TransformCallback): void {
    for (const event of this.#tracker.advance(this.#meter.finish())) this.push(event);
    for (const event of this.#tracker.finish()) this.push(event);
    done();
  }
}
