import type { Packet } from '@hushcut/nut';
import type { Bitstream } from '../codecs/bitstream.js';
import { CutError } from '../error.js';
import type { CutterOutput } from '../items.js';
import { Batcher } from './batcher.js';
import type { Batch } from './frame.js';
import type { FramePlacer } from './frame-placer.js';
import { LastStill } from './last-still.js';
import type { VideoRoute } from './video-route.js';

/** Holds one track's packets until their fate is known, then hands them to its route. */
export class VideoCutter {
  heldBytes = 0;
  readonly #bitstream: Bitstream;
  readonly #placer: FramePlacer;
  readonly #batcher: Batcher;
  readonly #lastStill: LastStill;
  readonly #waiting: Batch[] = [];
  #placedCount = 0;
  #awaitsKeyframe = false;

  /** With no `route`, the track is only followed for its frame times. */
  constructor(
    bitstream: Bitstream,
    placer: FramePlacer,
    readonly route: VideoRoute | undefined,
  ) {
    this.#bitstream = bitstream;
    this.#placer = placer;
    this.#lastStill = new LastStill(placer.cellFlicks);
    this.#batcher = new Batcher(bitstream.reorderLimit);
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#batcher.knownFlicks;
  }

  /** Tells whether the packet was taken. With `onDamage`, an unsound one is left out, with all that depend on it. */
  add(packet: Packet, onDamage?: (error: CutError) => void): boolean {
    if (this.#awaitsKeyframe && !packet.keyframe) return false;
    try {
      this.#waiting.push(...this.#batcher.add({ packet, traits: this.#bitstream.inspect(packet) }));
      this.heldBytes += packet.data.length;
      this.#awaitsKeyframe = false;
    } catch (error) {
      if (!onDamage || !(error instanceof CutError)) throw error;
      this.#awaitsKeyframe = true;
      onDamage(error);
    }
    return !this.#awaitsKeyframe;
  }

  /** No more packets will come, and the last frame lasts until `endFlicks`. */
  end(endFlicks: number): void {
    this.#waiting.push(...this.#batcher.finish(endFlicks));
  }

  /** Returns the output that the map now settles. With `ended`, the map and the track are complete. */
  *advance(ended: boolean): Generator<CutterOutput> {
    for (let batch = this.#waiting[0]; batch; batch = this.#waiting[0]) {
      for (const frame of batch.inDisplayOrder.slice(this.#placedCount)) {
        if (!this.#placer.place(frame, ended)) return;
        this.#placedCount++;
        this.heldBytes -= frame.packet.data.length;
      }
      this.#waiting.shift();
      this.#placedCount = 0;
      if (!this.route) continue;
      this.#lastStill.follow(batch);
      yield* this.route.take(batch);
    }
    if (!ended || !this.route) return;
    for (const batches of this.#lastStill.repeats(this.#placer.map.outputFlicks)) {
      yield* this.route.rewind();
      for (const batch of batches) yield* this.route.take(batch);
    }
    yield* this.route.finish();
  }
}
