import { NetworkState, sharedNetwork, spectraOf, WINDOW_SAMPLES } from '../network.js';
import { fromDb, type Moment } from './moment.js';
import { Partials } from './partials.js';

/** A chance that needs no second hearing. */
const SURE = 0.7;
/** A sound begins this far above the noise, and is over after this many windows under that. */
const ABOVE_NOISE = fromDb(6);
const GAP_WINDOWS = 4;
/** The sound's loudest window so far is brought to this level. */
const PLAYED_POWER = fromDb(-20);

interface Sound {
  readonly state: NetworkState;
  readonly partials: Partials;
  peakPower: number;
}

/** How much the samples change, which leaves out DC and hum. */
function activity(samples: Float32Array): number {
  let sum = 0;
  for (let i = 1; i < samples.length; i++) sum += ((samples[i] as number) - (samples[i - 1] as number)) ** 2;
  return sum;
}

/**
 * The network's state tunes itself to the main speaker, and then misses anyone far or soft. So a sound that stands above
 * the noise and is missed is played again, at a good level, to a fresh state. Speech and quiet cost nothing.
 */
export class SecondHearing {
  readonly #louder = new Float32Array(WINDOW_SAMPLES);
  #sound: Sound | undefined;
  #quietWindows = Infinity;

  /** Takes the moments of one window and its channels, and may raise the moments' chance of speech. */
  review(moments: readonly Moment[], channels: readonly Float32Array[]): void {
    const last = moments.at(-1);
    if (!last) return;
    const power = moments.reduce((sum, moment) => sum + moment.power, 0) / moments.length;
    const isMissed = last.probability < SURE;
    for (const moment of moments) moment.isMissed = isMissed;
    this.#quietWindows = power > ABOVE_NOISE * last.noisePower ? 0 : this.#quietWindows + 1;
    if (!isMissed || this.#quietWindows > GAP_WINDOWS) {
      this.#sound = undefined;
      return;
    }
    // What is left of a word that was heard is no new sound.
    if (!this.#sound && this.#quietWindows > 0) return;

    this.#sound ??= { state: new NetworkState(), partials: new Partials(), peakPower: 0 };
    const sound = this.#sound;
    const samples = channels.reduce((best, channel) => (activity(channel) > activity(best) ? channel : best));
    sound.peakPower = Math.max(sound.peakPower, power);
    const gain = Math.sqrt(PLAYED_POWER / sound.peakPower);
    for (let i = 0; i < WINDOW_SAMPLES; i++) this.#louder[i] = gain * (samples[i] as number);
    const spectra = spectraOf(this.#louder, sound.state);
    const probability = Math.max(last.probability, sharedNetwork().judge(spectra, sound.state));
    const sameness = sound.partials.compare(samples);
    for (const moment of moments) {
      moment.probability = probability;
      moment.sameness = sameness;
    }
  }
}
