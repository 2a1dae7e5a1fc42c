import { type QuantiserScale, seamQuantiser } from './quantiser.js';
import type { SeamRecipe } from './recipe.js';

/** On the scale of y_ac_qi, from 0 to 127. A busy canvas from Chromium, at 0.11 bits a pixel, falls to 40 dB at 55. */
const SCALE: QuantiserScale = { fine: 7, margin: 0, perHalving: 30, coarsest: 50, starved: 85 };

/** libvpx takes a quantiser from 0 to 63. From each of these settings on, a step adds about so much to y_ac_qi. */
const STEPS = [
  { setting: 43, index: 67, step: 3 },
  { setting: 28, index: 35, step: 2 },
  { setting: 0, index: 0, step: 1.25 },
] as const;

function settingFor(wantedIndex: number): number {
  const { setting, index, step } = STEPS.find(({ index }) => index <= wantedIndex) ?? STEPS[2];
  return Math.min(63, setting + Math.round((wantedIndex - index) / step));
}

export const VP8_SEAMS: SeamRecipe = {
  style: { sharesEncoder: true },
  formats: /^yuv420p$/,
  options(_stream, { quality }) {
    const quantiser = settingFor(seamQuantiser(SCALE, quality));
    return {
      c: 'libvpx',
      deadline: 'realtime',
      // A positive speed would follow the clock, and so give another result on a busy machine.
      'cpu-used': -8,
      // Its threads wait for each other by spinning, which takes the time that the decoder needs.
      threads: 1,
      // With no frames to look ahead to, every packet is one shown frame.
      'lag-in-frames': 0,
      'auto-alt-ref': 0,
      // Longer than any seam. Each has its own keyframe.
      g: 1000,
      // VP8 has no mode without a bit rate, but the quantiser's limits overrule it.
      b: '20M',
      qmin: quantiser,
      qmax: quantiser,
    };
  },
};
