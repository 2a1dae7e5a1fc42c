import { NETWORK_RATE, WINDOW_SAMPLES } from '../network.js';

/** Half the network's rate is enough, and takes a quarter of the time. */
const RATE = NETWORK_RATE / 2;
const LENGTH = WINDOW_SAMPLES / 2;
/** From a bass to a soprano. */
const LONGEST_PERIOD = RATE / 80;
const HIGHEST_HZ = 1100;
/** One voice repeats itself this closely, even over some noise. A chord or a band seldom does. */
const LEAST_CLARITY = 0.72;
/** A one-pole filter at about 200 Hz takes out hum and the bass line. */
const SMOOTHING = 0.15;
/** A pitch is dear to find, so it stands for this many windows. It is given up after this many without one. */
const EVERY_WINDOWS = 3;
const LOST_WINDOWS = 12;
/** A sample of the products tells their sum well enough. */
const STRIDE = 3;

const wave = new Float64Array(LENGTH);

/** How alike the wave is to itself `lag` samples later, from -1 to 1. */
function clarityAt(lag: number, energy: number): number {
  let product = 0;
  for (let i = lag; i < LENGTH; i += STRIDE) product += (wave[i] as number) * (wave[i - lag] as number);
  return (2 * STRIDE * product) / energy;
}

/**
 * The pitch of a window in Hz, if it has one that a voice could sing. That is the first high peak of the normalised square
 * difference function, as in McLeod's method.
 */
function findPitch(samples: Float32Array): number | undefined {
  let low = (samples[0] as number) + (samples[1] as number);
  let energy = 0;
  for (let i = 0; i < LENGTH; i++) {
    const high = (samples[2 * i] as number) + (samples[2 * i + 1] as number) - low;
    low += SMOOTHING * high;
    wave[i] = high;
    energy += 2 * high * high;
  }
  let before = 1;
  let peak = 1;
  for (let lag = 1; lag <= LONGEST_PERIOD; lag++) {
    energy -= (wave[lag - 1] as number) ** 2 + (wave[LENGTH - lag] as number) ** 2;
    const after = clarityAt(lag, energy);
    if (peak > LEAST_CLARITY && peak > before && peak >= after) {
      // The top of a parabola through the three.
      const hz = RATE / (lag - 1 + (after - before) / (2 * (2 * peak - before - after)));
      return hz < HIGHEST_HZ ? hz : undefined;
    }
    before = peak;
    peak = after;
  }
  return undefined;
}

/** Follows a pitch. It starts out following, as a recording may begin within a note, and the network may lose one. */
export class PitchTracker {
  #hz: number | undefined;
  #windowCount = 0;
  #unpitchedWindows = 0;

  get isFollowing(): boolean {
    return this.#unpitchedWindows < LOST_WINDOWS;
  }

  /** Takes the next window, and gives its pitch in Hz if it has one. */
  follow(samples: Float32Array): number | undefined {
    if (++this.#windowCount % EVERY_WINDOWS === 0) this.#hz = findPitch(samples);
    this.#unpitchedWindows = this.#hz ? 0 : this.#unpitchedWindows + 1;
    return this.#hz;
  }

  restart(): void {
    this.#hz = undefined;
    this.#windowCount = 0;
    this.#unpitchedWindows = 0;
  }
}
