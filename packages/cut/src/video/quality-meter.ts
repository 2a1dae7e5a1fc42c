import type { VideoStream } from '@hushcut/nut';
import type { Bitstream, StandIns } from '../codecs/bitstream.js';
import type { SourceQuality } from '../items.js';
import type { MiniGop } from './frame.js';

const STILL_RATIO = 10;
const SAMPLED_PACKETS = 15;
/** The size of a frame counts for less and less over about this many more. */
const MEMORY_FRAMES = 300;

/** Tells how finely the last few seconds of the source are coded. */
export class QualityMeter {
  readonly #bitstream: Bitstream;
  readonly #standIns: StandIns | undefined;
  readonly #pixelCount: number;
  readonly #recent: Buffer[] = [];
  #frameCount = 0;
  #meanBytes = 0;
  #keyframeBytes = 0;

  constructor(bitstream: Bitstream, { width, height }: VideoStream, standIns?: StandIns) {
    this.#standIns = standIns;
    this.#bitstream = bitstream;
    this.#pixelCount = width * height;
  }

  /** Whether a keyframe costs many usual frames, as where little of the picture moves. */
  get isMostlyStill(): boolean {
    return this.#keyframeBytes > STILL_RATIO * this.#meanBytes;
  }

  get keyframeBitsPerPixel(): number {
    return (8 * this.#keyframeBytes) / this.#pixelCount;
  }

  add({ inDecodeOrder }: MiniGop): void {
    for (const { packet, traits } of inDecodeOrder) {
      this.#meanBytes += (packet.data.length - this.#meanBytes) / Math.min(++this.#frameCount, MEMORY_FRAMES);
      if (traits.entry) this.#keyframeBytes = packet.data.length;
      if (!traits.isDisposable && this.#recent.push(packet.data) > SAMPLED_PACKETS) this.#recent.shift();
    }
  }

  measure(): SourceQuality {
    const quantisers = this.#recent.flatMap((data) => this.#bitstream.quantiserOf?.(data) ?? []).sort((a, b) => a - b);
    return {
      quantiser: quantisers[(quantisers.length - 1) >> 1],
      bitsPerPixel: (8 * this.#meanBytes) / this.#pixelCount,
      keyframeBitsPerPixel: this.keyframeBitsPerPixel,
      hasLongSeams: this.#standIns?.hasLongTermReferences,
    };
  }
}
