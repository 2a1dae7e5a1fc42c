import type { Packet, VideoStream } from '@hushcut/nut';
import { CutError } from '../error.js';
import type { SeamStyle } from '../video-track.js';
import { unlessBad } from './bits.js';
import type { Bitstream, FrameTraits, SeamRules } from './bitstream.js';
import { plainSeams, selfContainedEntry } from './flagged.js';
import { isHidden, keyframeSize, readQuantiser } from './vp8-header.js';

/** Probabilities carry on from frame to frame, so a seam lasts up to the next keyframe. */
export class Vp8Bitstream implements Bitstream {
  readonly reorderLimit = 0;
  readonly seams: SeamRules;
  readonly #isSpliced: boolean;
  #firstSize: number | undefined;
  #isCopyable = true;

  constructor(stream: VideoStream, style?: SeamStyle) {
    this.seams = plainSeams(stream);
    this.#isSpliced = style !== undefined;
  }

  quantiserOf(data: Buffer): number | undefined {
    return unlessBad(() => readQuantiser(data));
  }

  inspect({ data, keyframe }: Packet): FrameTraits {
    // A seam would wait for its picture in vain.
    if (this.#isSpliced && isHidden(data)) throw new CutError('UNTRUSTED_PACKETS', 'a video packet shows no frame');
    const size = keyframeSize(data);
    this.#firstSize ??= size;
    if (size !== undefined) this.#isCopyable = size === this.#firstSize;
    const traits = { isDisposable: false, isCopyable: this.#isCopyable };
    return keyframe && size !== undefined ? { ...traits, entry: selfContainedEntry(data, false) } : traits;
  }
}
