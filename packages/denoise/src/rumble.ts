import { clamp, dot } from '@hushcut/pcm/internal';
import type { Step } from './surroundings.js';

/** Under any voice, and under all but the lowest notes of a bass. */
const CUTOFF_HZ = 45;
/** What lies under the cutoff goes once it has this share of the energy. Far less is left, as a voice has some itself. */
const RUMBLE_SHARE = 0.03;
/** What is left of an energy after each block. */
const FADE = 0.98;
/** Keeps what fades from becoming slow denormal numbers. */
const HAIR = 1e-20;

/** A Butterworth filter of the fourth order, as two resonators in a row. It works in place, from call to call. */
function lowPass(sampleRate: number): (samples: Float32Array) => Float32Array {
  const angle = (2 * Math.PI * CUTOFF_HZ) / sampleRate;
  const sections = [Math.PI / 8, (3 * Math.PI) / 8].map((pole) => {
    const radius = Math.exp(-angle * Math.cos(pole));
    return { a1: 2 * radius * Math.cos(angle * Math.sin(pole)), a2: -(radius ** 2), y1: 0, y2: 0 };
  });
  return (samples) => {
    for (const section of sections) {
      let { a1, a2, y1, y2 } = section;
      for (let at = 0; at < samples.length; at++) {
        const y = (1 - a1 - a2) * ((samples[at] as number) + HAIR) + a2 * y2 + a1 * y1;
        y2 = y1;
        y1 = samples[at] = y;
      }
      Object.assign(section, { y1, y2 });
    }
    return samples;
  };
}

/** Subtracts one channel's lows. They are filtered forwards and then backwards, which shifts no phase. */
export function rumbleFilter(sampleRate: number): Step<Float32Array> {
  const forwards = lowPass(sampleRate);
  let held: { readonly samples: Float32Array; readonly reversed: Float32Array } | undefined;
  let energy = 0;
  let lowEnergy = 0;
  let depth = 0;
  return (next) => {
    const block = held;
    held = next && { samples: next, reversed: forwards(next.slice()).reverse() };
    if (!block) return undefined;
    const backwards = lowPass(sampleRate);
    if (held) backwards(held.reversed.slice());
    const lows = backwards(block.reversed).reverse();
    const from = energy > 0 ? depth : 1;
    energy = FADE * energy + dot(block.samples, block.samples) + HAIR;
    lowEnergy = FADE * lowEnergy + dot(lows, lows);
    depth = clamp(lowEnergy / energy / RUMBLE_SHARE) ** 2;
    const slope = (depth - from) / lows.length;
    for (let at = 0; at < lows.length; at++)
      (block.samples[at] as number) -= (from + slope * at) * (lows[at] as number);
    return block.samples;
  };
}
