import type { Packet, VideoStream } from '@hushcut/nut';
import { CutError } from '../error.js';
import type { Bitstream, FrameTraits, SeamRules } from './bitstream.js';
import { plainSeams, selfContainedEntry } from './flagged.js';

const RGB = 7;

interface FrameHeader {
  readonly isShown: boolean;
  /** Of a keyframe only: its profile, depth, subsampling and size. */
  readonly format?: string;
}

/** Reads the start of an uncompressed header (VP9 specification, 6.2). */
function readHeader(data: Buffer): FrameHeader {
  let position = 2;
  const bits = (count: number): number => {
    let value = 0;
    for (const end = position + count; position < end; position++) {
      value = value * 2 + (((data[position >> 3] ?? 0) >> (7 - (position & 7))) & 1);
    }
    return value;
  };
  const profile = bits(1) + 2 * bits(1);
  if (profile === 3) bits(1);
  const showsEarlierFrame = bits(1) === 1;
  if (showsEarlierFrame) return { isShown: true };
  const isKey = bits(1) === 0;
  const isShown = bits(1) === 1;
  if (!isKey) return { isShown };
  // Error resilience, and the sync code.
  bits(25);
  const depth = profile >= 2 ? bits(1) : 0;
  const isRgb = bits(3) === RGB;
  if (!isRgb) bits(1);
  const subsampling = profile % 2 ? bits(isRgb ? 1 : 3) : 0;
  return { isShown, format: [profile, depth, subsampling, bits(16), bits(16)].join() };
}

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

  inspect({ data, keyframe }: Packet): FrameTraits {
    const hasFrameMarker = (data[0] ?? 0) >> 6 === 2;
    const { isShown, format }: FrameHeader = hasFrameMarker ? readHeader(data) : { isShown: true };
    if (!isShown && !isSuperframe(data)) throw new CutError('UNTRUSTED_PACKETS', 'a video packet shows no frame');
    this.#firstFormat ??= format;
    if (format) this.#isCopyable = format === this.#firstFormat;
    const traits = { isDisposable: false, isCopyable: this.#isCopyable };
    return keyframe ? { ...traits, entry: selfContainedEntry(data, false) } : traits;
  }
}
