import { fixedQuantiser, quarterQuantiser } from './quantiser.js';
import type { SeamRecipe } from './recipe.js';

type Encoder = (quantiser: number) => ReturnType<SeamRecipe['options']>;

/** At this base_q_idx even noise keeps 40 dB. */
const FINE_INDEX = 16;

const libaom =
  (speed: number): Encoder =>
  (quantiser) => ({
    c: 'libaom-av1',
    usage: 'good',
    'cpu-used': speed,
    ...fixedQuantiser(quantiser),
    'lag-in-frames': 0,
    'row-mt': 1,
  });

const recipe = (encoder: Encoder, sharesEncoder = true): SeamRecipe => ({
  style: { sharesEncoder },
  formats: /^yuv420p(10le)?$/,
  options: (_stream, { quality }) => encoder(quarterQuantiser(FINE_INDEX, quality)),
});

/**
 * A seam must have the very sequence header of the source, which lists the coding tools in use. An encoder cannot be
 * told which header to write, so these are tried in turn, the fastest first.
 */
export const AV1_SEAMS: readonly SeamRecipe[] = [
  recipe(libaom(8)),
  // It holds frames back, so each seam needs a run of its own.
  recipe((qp) => ({ c: 'libsvtav1', preset: 10, qp }), false),
  recipe(libaom(4)),
];
