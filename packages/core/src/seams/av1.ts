import { cannotMatch, type SeamRecipe } from './recipe.js';

const LIBAOM = { c: 'libaom-av1', b: 0, crf: 4, qmin: 4, qmax: 4, 'lag-in-frames': 0, 'row-mt': 1 };

const recipe = (options: ReturnType<SeamRecipe['options']>): SeamRecipe => ({
  obstacle: (stream) => (/^yuv420p(10le)?$/.test(stream.pixelFormat ?? '') ? undefined : cannotMatch(stream)),
  options: () => options,
});

/**
 * A seam must have the very sequence header of the source, which lists the coding tools in use. An encoder cannot be
 * told which header to write, so these are tried in turn, the fastest first.
 */
export const AV1_SEAMS: readonly SeamRecipe[] = [
  recipe({ ...LIBAOM, usage: 'good', 'cpu-used': 8 }),
  recipe({ c: 'libsvtav1', preset: 10, qp: 4 }),
  recipe({ ...LIBAOM, usage: 'good', 'cpu-used': 4 }),
];
