import type { Packet } from '@hushcut/nut';
import type { Bitstream } from '../codecs/bitstream.js';
import { CutError } from '../error.js';
import type { CutterOutput } from '../items.js';
import type { MiniGop } from './frame.js';
import type { FramePlacer } from './frame-placer.js';
import { LastStill } from './last-still.js';
import { MiniGopSplitter } from './mini-gop-splitter.js';
import type { VideoRoute } from './video-route.js';

/** Holds one track's packets until their fate is known, then hands them to its route. */
export class VideoCutter {
  heldBytes = 0;
  readonly #bitstream: Bitstream;
  readonly #placer: FramePlacer;
  readonly #splitter: MiniGopSplitter;
  readonly #lastStill: LastStill;
  readonly #waiting: MiniGop[] = [];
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
    this.#splitter = new MiniGopSplitter(bitstream.reorderLimit);
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#splitter.knownFlicks;
  }

  /** Tells whether the packet was taken. With `onDamage`, an unsound one is left out, with all that depend on it. */
  add(packet: Packet, onDamage?: (error: CutError) => void): boolean {
    if (this.#awaitsKeyframe && !packet.keyframe) return false;
    try {
      this.#waiting.push(...this.#splitter.add({ packet, traits: this.#bitstream.inspect(packet) }));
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
    this.#waiting.push(...this.#splitter.finish(endFlicks));
  }

  /** Returns the output that the map now settles. With `ended`, the map and the track are complete. */
  *advance(ended: boolean): Generator<CutterOutput> {
    for (let miniGop = this.#waiting[0]; miniGop; miniGop = this.#waiting[0]) {
      for (const frame of miniGop.inDisplayOrder.slice(this.#placedCount)) {
        if (!this.#placer.place(frame, ended)) return;
        this.#placedCount++;
        this.heldBytes -= frame.packet.data.length;
      }
      this.#waiting.shift();
      this.#placedCount = 0;
      if (!this.route) continue;
      this.#lastStill.follow(miniGop);
      yield* this.route.take(miniGop);
    }
    if (!ended || !this.route) return;
    for (const miniGops of this.#lastStill.repeats(this.#placer.map.outputFlicks)) {
      yield* this.route.rewind();
      for (const miniGop of miniGops) yield* this.route.take(miniGop);
    }
    yield* this.route.finish();
  }
}
