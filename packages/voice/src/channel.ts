import { NetworkState, WINDOW_SAMPLES } from './network.js';
import { BIN_COUNT, bandEnergy } from './spectrum.js';

/** In bins of 62.5 Hz. Each band is wide enough that two hisses of one level seldom seem to differ. */
const BAND_EDGES = [1, 17, 41, 80, BIN_COUNT];
/** Channels differ where one has over this many times the other's energy in any band. */
const MOST_RATIO = 2;
/** They then count as different for this many windows, since two unlike sounds can match for a moment. */
const APART_WINDOWS = 8;

/**
 * One channel, as the network hears it. Channels are compared by their spectra, which is all that the network is given:
 * coding noise and hiss change every sample, but a voice in only one channel changes a band.
 */
export class Channel {
  readonly state = new NetworkState();
  /** The latest, at the network's rate. */
  readonly window = new Float32Array(WINDOW_SAMPLES);
  readonly #energies = new Float64Array(BAND_EDGES.length - 1);
  #alikeWindows = Infinity;

  /** Takes the spectra of each window, and tells whether it has much the same as `first` has just been given. */
  repeats(first: Channel, spectra: Float32Array): boolean {
    this.#alikeWindows++;
    for (let band = 0; band < this.#energies.length; band++) {
      const energy = bandEnergy(spectra, BAND_EDGES[band] as number, BAND_EDGES[band + 1] as number);
      this.#energies[band] = energy;
      const other = first.#energies[band] as number;
      if (energy > MOST_RATIO * other || other > MOST_RATIO * energy) this.#alikeWindows = 0;
    }
    return this !== first && this.#alikeWindows > APART_WINDOWS;
  }
}
