import { cannotMatch, type SeamRecipe } from './recipe.js';

/** On libvpx's scale of 0 to 63. */
const QUANTIZER = 9;

export const VP9_SEAMS: SeamRecipe = {
  style: { sharesEncoder: true },
  obstacle: (stream) => (/^yuv4(20|22|44)p(10le)?$/.test(stream.pixelFormat ?? '') ? undefined : cannotMatch(stream)),
  options: () => ({
    c: 'libvpx-vp9',
    deadline: 'realtime',
    'cpu-used': 8,
    'row-mt': 1,
    // With no frames to look ahead to, every packet is one shown frame.
    'lag-in-frames': 0,
    'auto-alt-ref': 0,
    b: 0,
    crf: QUANTIZER,
    qmin: QUANTIZER,
    qmax: QUANTIZER,
  }),
};
