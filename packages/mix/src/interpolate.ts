import { sincBank } from '@hushcut/pcm/pure';

/** How many samples to each side of an instant give its value. The response is flat to 0.4 of the sample rate. */
export const REACH = 8;
const TAP_COUNT = 2 * REACH;
/** Instants between two samples are rounded to this many, which leaves an error 70 dB under the sound. */
const PHASE_COUNT = 4096;

let bank: Float32Array | undefined;

/**
 * Fills `output` with the values of interleaved `samples` from the instant `position` on, `step` samples apart. There
 * must be `REACH` samples to each side.
 */
export function interpolate(
  samples: Float32Array,
  channels: number,
  position: number,
  step: number,
  output: Float32Array,
): void {
  bank ??= sincBank({ reach: REACH, phaseCount: PHASE_COUNT });
  const taps = bank;
  for (let channel = 0; channel < channels; channel++) {
    for (let to = channel, instant = position; to < output.length; to += channels, instant += step) {
      const whole = instant | 0;
      let from = (whole - REACH + 1) * channels + channel;
      let tap = (((instant - whole) * PHASE_COUNT) | 0) * TAP_COUNT;
      let even = 0;
      let odd = 0;
      for (const end = tap + TAP_COUNT; tap < end; tap += 4, from += 4 * channels) {
        even += (samples[from] as number) * (taps[tap] as number);
        odd += (samples[from + channels] as number) * (taps[tap + 1] as number);
        even += (samples[from + 2 * channels] as number) * (taps[tap + 2] as number);
        odd += (samples[from + 3 * channels] as number) * (taps[tap + 3] as number);
      }
      output[to] = even + odd;
    }
  }
}
