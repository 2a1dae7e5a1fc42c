import type { SourceQuality } from '@hushcut/cut';

/** Landmarks on a bitstream's scale of quantisers. */
export interface QuantiserScale {
  /** Here even noise keeps 40 dB. */
  readonly fine: number;
  /** How much finer than the source a seam stays. */
  readonly margin: number;
  /** How much coarser it can be each time that the source's bits a pixel are halved, as less detail is left. */
  readonly perHalving: number;
  /** However few the bits, only a starved source is followed past this. */
  readonly coarsest?: number;
  /** A source this coarse was made to be small. */
  readonly starved: number;
}

/** From this many bits a pixel, a source may be noise. */
const RICH_BITS_PER_PIXEL = 0.3;
const LOW_BITS_PER_PIXEL = 0.1;
/** In usual frames, for a camera. A dearer one holds detail that moves cheaply, such as text that scrolls. */
const KEYFRAME_COST = 5;

const detailOf = ({ bitsPerPixel, keyframeBitsPerPixel }: SourceQuality): number =>
  Math.max(bitsPerPixel, keyframeBitsPerPixel / KEYFRAME_COST);

/** A quantiser that keeps 40 dB. A starved source at a low rate is followed instead: 40 dB would take many times its size. */
export function seamQuantiser(scale: QuantiserScale, quality: SourceQuality | undefined): number {
  if (quality?.quantiser === undefined) return scale.fine;
  const { quantiser, bitsPerPixel } = quality;
  const isStarved = quantiser >= scale.starved && bitsPerPixel < LOW_BITS_PER_PIXEL;
  const halvings = Math.log2(RICH_BITS_PER_PIXEL / detailOf(quality));
  const faithful = Math.min(scale.fine + scale.perHalving * halvings, scale.coarsest ?? Infinity);
  return Math.round(Math.max(scale.fine, Math.min(quantiser - scale.margin, isStarved ? Infinity : faithful)));
}

/** Landmarks on the QP scale of H.264, found by encoding camera footage and dense textures again. */
const STAND_IN = {
  /** Here even noise keeps 38 dB. */
  fine: 23,
  /** In a source harder than that, the frames that predict from a stand-in add errors of their own. */
  finest: 21,
  /** Detail can come into view before the next keyframe tells of it, so a plain picture is trusted only this far. */
  coarsest: 34,
  perHalving: 4,
  /** A source at this QP that takes `richBitsPerPixel` is as hard as noise. */
  sourceQp: 32,
  richBitsPerPixel: 0.5,
  /** This much coarser, the same picture takes half the bits. */
  sourceQpPerHalving: 6,
};

/**
 * The coarsest QP at which a stand-in keeps 38 dB, as every copied frame up to the next keyframe inherits its errors.
 * Few bits show a plain picture only as far as a coarse quantiser does not explain them.
 */
export function coarsestStandInQp(quality: SourceQuality | undefined): number {
  const { fine, finest, coarsest, perHalving, sourceQp, richBitsPerPixel, sourceQpPerHalving } = STAND_IN;
  if (quality?.quantiser === undefined) return fine;
  const explained = Math.max(0, quality.quantiser - sourceQp) / sourceQpPerHalving;
  const halvings = Math.log2(richBitsPerPixel / detailOf(quality)) - explained;
  return Math.round(Math.min(coarsest, Math.max(finest, fine + perHalving * halvings)));
}

/** VP9 and AV1 write base_q_idx, from 0 to 255. Their encoders take a quarter of it. */
export function quarterQuantiser(fineIndex: number, quality: SourceQuality | undefined): number {
  return Math.round(seamQuantiser({ fine: fineIndex, margin: 4, perHalving: 30, starved: 185 }, quality) / 4);
}

/** The options that hold libvpx or libaom to one quantiser. */
export function fixedQuantiser(quantiser: number): Record<string, number> {
  return { b: 0, crf: quantiser, qmin: quantiser, qmax: quantiser };
}
