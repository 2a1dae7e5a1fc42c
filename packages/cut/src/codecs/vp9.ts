import type { Packet, VideoStream } from '@hushcut/nut';
import { CutError } from '../error.js';
import { unlessBad } from './bits.js';
import type { Bitstream, FrameTraits, SeamRules } from './bitstream.js';
import { plainSeams, selfContainedEntry } from './flagged.js';
import { type FrameHeader, readFrameHeader } from './vp9-header.js';

/** A superframe packs hidden frames with the next shown one, and ends in an index. */
function isSuperframe(data: Buffer): boolean {
  const marker = data.at(-1) ?? 0;
  const indexBytes = 2 + (((marker >> 3) & 3) + 1) * ((marker & 7) + 1);
  return (marker & 0xe0) === 0xc0 && data[data.length - indexBytes] === marker;
}

export class Vp9Bitstream implements Bitstream {
  readonly reorderLimit = 0;
  readonly seams: SeamRules;
  #firstFormat: string | undefined;
  #isCopyable = true;

  constructor(stream: VideoStream) {
    this.seams = plainSeams(stream);
  }

  quantiserOf(data: Buffer): number | undefined {
    return unlessBad(() => readFrameHeader(data).quantiser);
  }

  inspect({ data, keyframe }: Packet): FrameTraits {
    const { isShown, format }: FrameHeader = unlessBad(() => readFrameHeader(data)) ?? { isShown: true };
    if (!isShown && !isSuperframe(data)) throw new CutError('UNTRUSTED_PACKETS', 'a video packet shows no frame');
    this.#firstFormat ??= format;
    if (format) this.#isCopyable = format === this.#firstFormat;
    const traits = { isDisposable: false, isCopyable: this.#isCopyable };
    return keyframe ? { ...traits, entry: selfContainedEntry(data, false) } : traits;
  }
}
