import { fixedQuantiser, quarterQuantiser } from './quantiser.js';
import type { SeamRecipe } from './recipe.js';

/** At this base_q_idx even noise keeps 40 dB. */
const FINE_INDEX = 36;

export const VP9_SEAMS: SeamRecipe = {
  style: { sharesEncoder: true },
  formats: /^yuv4(20|22|44)p(10le)?$/,
  options: (_stream, { quality }) => ({
    c: 'libvpx-vp9',
    deadline: 'realtime',
    'cpu-used': 8,
    'row-mt': 1,
    // With no frames to look ahead to, every packet is one shown frame.
    'lag-in-frames': 0,
    'auto-alt-ref': 0,
    ...fixedQuantiser(quarterQuantiser(FINE_INDEX, quality)),
  }),
};
