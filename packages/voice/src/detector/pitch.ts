import { NETWORK_RATE, WINDOW_SAMPLES } from '../network.js';

/** Half the network's rate is enough, and takes a quarter of the time. */
const RATE = NETWORK_RATE / 2;
const LENGTH = WINDOW_SAMPLES / 2;
/** From a bass to a soprano. */
const LONGEST_PERIOD = RATE / 80;
const HIGHEST_HZ = 1100;
/** One voice repeats itself to within this share of its power, even over some noise. For noise alone it is 2. */
const MOST_DIFFERENCE = 0.56;
/** A one-pole filter at about 200 Hz takes out hum and the bass line. */
const SMOOTHING = 0.15;
/** A pitch is dear to find, so it stands for this many windows. It is given up after this many without one. */
const EVERY_WINDOWS = 3;
const LOST_WINDOWS = 12;
/** A third of the samples are enough to find a dip, though not its very bottom. */
const SEARCH_STRIDE = 3;

const wave = new Float64Array(LENGTH);

/** The mean square of how much the wave differs from itself `lag` samples later. */
function differenceAt(lag: number, stride: number): number {
  let sum = 0;
  for (let i = lag; i < LENGTH; i += stride) sum += ((wave[i] as number) - (wave[i - lag] as number)) ** 2;
  return (sum * stride) / (LENGTH - lag);
}

/** The period near `lag`, at the bottom of a parabola through three differences. */
function refine(lag: number): number {
  const before = differenceAt(lag - 1, 1);
  const after = differenceAt(lag + 1, 1);
  return lag + (before - after) / (2 * (before + after - 2 * differenceAt(lag, 1)));
}

/** The pitch of a window in Hz, if it has one that a voice could sing: the first deep dip of the difference, as in YIN. */
function findPitch(samples: Float32Array): number | undefined {
  let low = (samples[0] as number) + (samples[1] as number);
  let power = 0;
  for (let i = 0; i < LENGTH; i++) {
    const high = (samples[2 * i] as number) + (samples[2 * i + 1] as number) - low;
    low += SMOOTHING * high;
    wave[i] = high;
    power += (high * high) / LENGTH;
  }
  let before = 0;
  let dip = 0;
  for (let lag = 1; lag <= LONGEST_PERIOD; lag++) {
    const after = differenceAt(lag, SEARCH_STRIDE);
    if (dip < MOST_DIFFERENCE * power && dip < before && dip <= after) {
      const hz = RATE / refine(lag - 1);
      return hz > 0 && hz < HIGHEST_HZ ? hz : undefined;
    }
    before = dip;
    dip = after;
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
}
