import type { SourceQuality } from '@hushcut/cut';

/** Landmarks on a bitstream's scale of quantisers. */
export interface QuantiserScale {
  /** Here even noise keeps 40 dB. */
  readonly fine: number;
  /** How much finer than the source a seam stays. */
  readonly margin: number;
  /** How much coarser it can be each time that the source's bits a pixel are halved, as less detail is left. */
  readonly perHalving: number;
  /** A source this coarse was made to be small. */
  readonly starved: number;
}

/** From this many bits a pixel, a source may be noise. */
const RICH_BITS_PER_PIXEL = 0.3;
const LOW_BITS_PER_PIXEL = 0.1;
/** In usual frames, for a camera. A dearer one holds detail that moves cheaply, such as text that scrolls. */
const KEYFRAME_COST = 5;

/** A quantiser that keeps 40 dB. A starved source at a low rate is followed instead: 40 dB would take many times its size. */
export function seamQuantiser(scale: QuantiserScale, quality: SourceQuality | undefined): number {
  if (quality?.quantiser === undefined) return scale.fine;
  const { quantiser, bitsPerPixel, keyframeBitsPerPixel } = quality;
  const isStarved = quantiser >= scale.starved && bitsPerPixel < LOW_BITS_PER_PIXEL;
  const detail = Math.max(bitsPerPixel, keyframeBitsPerPixel / KEYFRAME_COST);
  const faithful = scale.fine + scale.perHalving * Math.log2(RICH_BITS_PER_PIXEL / detail);
  return Math.round(Math.max(scale.fine, Math.min(quantiser - scale.margin, isStarved ? Infinity : faithful)));
}

/** VP9 and AV1 write base_q_idx, from 0 to 255. Their encoders take a quarter of it. */
export function quarterQuantiser(fineIndex: number, quality: SourceQuality | undefined): number {
  return Math.round(seamQuantiser({ fine: fineIndex, margin: 4, perHalving: 30, starved: 185 }, quality) / 4);
}

/** The options that hold libvpx or libaom to one quantiser. */
export function fixedQuantiser(quantiser: number): Record<string, number> {
  return { b: 0, crf: quantiser, qmin: quantiser, qmax: quantiser };
}
