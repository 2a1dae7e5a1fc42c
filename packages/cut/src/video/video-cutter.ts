import type { Packet } from '@hushcut/nut';
import type { CutError } from '../error.js';
import type { CutterOutput } from '../items.js';
import type { MiniGop } from './frame.js';
import type { FramePlacer } from './frame-placer.js';
import type { FrameReader } from './frame-reader.js';
import { LastStill } from './last-still.js';
import type { VideoRoute } from './video-route.js';

/** Holds one track's packets until their fate is known, then hands them to its route. */
export class VideoCutter {
  heldBytes = 0;
  readonly #frames: FrameReader;
  readonly #placer: FramePlacer;
  readonly #lastStill: LastStill;
  readonly #waiting: MiniGop[] = [];
  #placedCount = 0;

  /** With no `route`, the track is only followed for its frame times. */
  constructor(
    frames: FrameReader,
    placer: FramePlacer,
    readonly route: VideoRoute | undefined,
  ) {
    this.#frames = frames;
    this.#placer = placer;
    this.#lastStill = new LastStill(placer.cellFlicks);
  }

  /** Every frame that starts up to this time has arrived. */
  get knownFlicks(): number {
    return this.#frames.knownFlicks;
  }

  /** Tells whether the packet was taken. */
  add(packet: Packet, onDamage?: (error: CutError) => void): boolean {
    const miniGops = this.#frames.add(packet, onDamage);
    if (!miniGops) return false;
    this.#waiting.push(...miniGops);
    this.heldBytes += packet.data.length;
    return true;
  }

  /** No more packets will come, and the last frame lasts until `endFlicks`. */
  end(endFlicks: number): void {
    this.#waiting.push(...this.#frames.finish(endFlicks));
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
      for (const frame of miniGop.inDisplayOrder) {
        frame.messages = this.#frames.carrier?.follow(frame.packet, frame.outputFlicks !== undefined);
      }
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
