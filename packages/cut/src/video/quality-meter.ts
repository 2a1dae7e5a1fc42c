import type { VideoStream } from '@hushcut/nut';
import type { Bitstream, StandIns } from '../codecs/bitstream.js';
import type { SourceQuality } from '../items.js';
import type { MiniGop } from './frame.js';

const STILL_RATIO = 10;
const LONG_GOP_FRAMES = 600;
const SAMPLED_PACKETS = 15;
/** The size of a frame counts for less and less over about this many more. */
const MEMORY_FRAMES = 300;
/** A seam's quantiser is too coarse once a keyframe takes this many times the bits of the one that it was chosen by. */
const MAX_DETAIL_RATIO = 1.5;
/** It is also wrong once the source's is this many times higher or lower. */
const MAX_QUANTISER_RATIO = 1.3;

export const isOutgrown = (chosenBy: SourceQuality, now: Pick<SourceQuality, 'keyframeBitsPerPixel'>): boolean =>
  now.keyframeBitsPerPixel > MAX_DETAIL_RATIO * chosenBy.keyframeBitsPerPixel;

/** Whether an encoder needs another quantiser than it has. */
export function isStale(chosenBy: SourceQuality, now: SourceQuality): boolean {
  const ratio = (now.quantiser ?? Number.NaN) / (chosenBy.quantiser ?? Number.NaN);
  return isOutgrown(chosenBy, now) || Math.max(ratio, 1 / ratio) > MAX_QUANTISER_RATIO;
}

/** Tells how finely the last few seconds of the source are coded. */
export class QualityMeter {
  readonly #bitstream: Bitstream;
  readonly #standIns: StandIns | undefined;
  readonly #pixelCount: number;
  readonly #recent: Buffer[] = [];
  #frameCount = 0;
  #meanBytes = 0;
  #keyframeBytes = 0;
  #keyframeCount = 0;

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
      if (traits.entry) {
        this.#keyframeBytes = packet.data.length;
        this.#keyframeCount++;
      }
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
      hasLongGops: this.#frameCount > LONG_GOP_FRAMES * (this.#keyframeCount - 1),
    };
  }
}
