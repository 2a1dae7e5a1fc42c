import { slopeEnergy } from '@hushcut/pcm/internal';
import { NetworkState, sharedNetwork, spectraOf, WINDOW_SAMPLES } from '../network.js';
import { fromDb, type Moment } from './moment.js';
import { PitchTracker } from './pitch.js';
import { TimbreMeter } from './timbre.js';

/** A chance that needs no second hearing. */
const SURE = 0.7;
/** A sound begins this far above the noise, and is over after this many windows under that. */
const ABOVE_NOISE = fromDb(6);
const GAP_WINDOWS = 4;
/** The sound's peak is brought to this level. The peak fades by this in each window, so that soft syllables count too. */
const PLAYED_POWER = fromDb(-20);
const PEAK_FADE = 0.9;

interface Sound {
  readonly state: NetworkState;
  readonly timbre: TimbreMeter;
  peakPower: number;
}

/**
 * The network's state tunes itself to the main speaker, and then misses anyone far or soft. So a sound that stands above
 * the noise and is missed is played again, at a good level, to a fresh state. Speech and quiet cost nothing.
 */
export class SecondHearing {
  readonly #louder = new Float32Array(WINDOW_SAMPLES);
  #pitch = new PitchTracker();
  #sound: Sound | undefined;
  #quietWindows = Infinity;

  /** Takes the moments of one window and its channels, and may raise the moments' chance of speech and say how they sound. */
  review(moments: readonly Moment[], channels: readonly Float32Array[]): void {
    const last = moments.at(-1);
    if (!last) return;
    const power = moments.reduce((sum, moment) => sum + moment.power, 0) / moments.length;
    const isMissed = last.probability < SURE;
    for (const moment of moments) moment.isMissed = isMissed;
    this.#quietWindows = power > ABOVE_NOISE * last.noisePower ? 0 : this.#quietWindows + 1;
    if (!isMissed || this.#quietWindows > GAP_WINDOWS) this.#sound = undefined;
    if (!isMissed) {
      this.#pitch = new PitchTracker();
      return;
    }
    // What is left of a word that was heard is no new sound.
    if (this.#quietWindows === 0)
      this.#sound ??= { state: new NetworkState(), timbre: new TimbreMeter(), peakPower: 0 };
    // A held note is soon taken for the noise, so a pitch is followed for as long as it lasts.
    if (!this.#sound && !this.#pitch.isFollowing) return;

    const samples = channels.reduce((best, channel) => (slopeEnergy(channel) > slopeEnergy(best) ? channel : best));
    if (this.#sound) this.#replay(this.#sound, samples, power, moments);
    const pitchHz = this.#pitch.follow(samples);
    for (const moment of moments) moment.pitchHz = pitchHz;
  }

  #replay(sound: Sound, samples: Float32Array, power: number, moments: readonly Moment[]): void {
    sound.peakPower = Math.max(PEAK_FADE * sound.peakPower, power);
    const gain = Math.sqrt(PLAYED_POWER / sound.peakPower);
    for (let i = 0; i < WINDOW_SAMPLES; i++) this.#louder[i] = gain * (samples[i] as number);
    const spectra = spectraOf(this.#louder, sound.state);
    const probability = sharedNetwork().judge(spectra, sound.state);
    const timbre = sound.timbre.measure(this.#louder, spectra);
    for (const moment of moments) {
      moment.probability = Math.max(moment.probability, probability);
      moment.timbre = timbre;
    }
  }
}
