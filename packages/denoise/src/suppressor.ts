import { between } from './arithmetic.js';
import { type Bands, guard } from './guard.js';
import { BAND_HZ, network } from './network.js';
import { noiseFloor } from './noise-floor.js';
import { stft } from './stft.js';
import type { Step } from './surroundings.js';

/** How much of a bin's expected ratio of sound to noise comes from the frame before. Less would leave warbling. */
const SMOOTHING = 0.93;

interface Frame extends Bands {
  readonly spectra: readonly Float64Array[];
  /** Of all channels together. */
  readonly binPowers: readonly number[];
}

/** The band at or under a frequency, with a fraction for the way to the next. */
function placeOf(hz: number): number {
  const band = BAND_HZ.findLastIndex((middle) => middle <= hz);
  const [from = 0, to = Infinity] = BAND_HZ.slice(band);
  return band + (hz - from) / (to - from);
}

/**
 * Turns down steady noise with a Wiener filter, and other noise as far as the network says and the guard allows.
 * Takes 10 ms of each channel. All get the same gains, which keeps their image.
 */
export function suppressor(hopSamples: number, channels: number, leastGain: number): Step<Float32Array[]> {
  const size = 2 ** Math.ceil(Math.log2(2 * hopSamples));
  const transforms = Array.from({ length: channels }, () => stft(hopSamples, size));
  const places = Array.from({ length: size / 2 + 1 }, (_, bin) => placeOf((100 * hopSamples * bin) / size));
  /** The ratio of what each bin last kept to its noise. */
  const keptRatios = new Float32Array(places.length);
  const judge = network();
  const guarded = guard<Frame>();
  const followNoise = noiseFloor(places.length);
  let noise: readonly number[] = [];

  /** Leaves out the two lowest bins, where gusts of rumble would pass for a sound that lasts. */
  function bandsOf(powers: readonly number[]): number[] {
    const bands = BAND_HZ.map(() => 1e-12);
    for (let bin = 2; bin < powers.length; bin++)
      (bands[((places[bin] as number) + 0.5) | 0] as number) += powers[bin] as number;
    return bands;
  }

  function analyse(hops: readonly Float32Array[]): Frame {
    const binPowers = places.slice().fill(0);
    const spectra = transforms.map(({ analyse }, channel) => analyse(hops[channel] as Float32Array, binPowers));
    noise = followNoise(binPowers);
    return { spectra, binPowers, gains: judge(hops), powers: bandsOf(binPowers), noise: bandsOf(noise) };
  }

  /** In doubt the floor counts for half, since a long tune raises it. */
  function gainsOf(frame: Frame, doubt: number): number[] {
    const allowed = frame.gains.map((gain) => gain + doubt * (1 - gain));
    return frame.binPowers.map((power, bin) => {
      const ratio = power / ((noise[bin] as number) * (1 - doubt / 2));
      const expected = SMOOTHING * (keptRatios[bin] as number) + (1 - SMOOTHING) * Math.max(0, ratio - 1);
      const wiener = expected / (1 + expected);
      keptRatios[bin] = wiener ** 2 * ratio;
      return Math.max(leastGain, Math.min(wiener, between(allowed, places[bin] as number)));
    });
  }

  return (hops) => {
    const { frame, doubt = 0 } = guarded(hops && analyse(hops)) ?? {};
    if (!frame) return undefined;
    const gains = gainsOf(frame, doubt);
    return transforms.map(({ synthesise }, channel) => synthesise(frame.spectra[channel] as Float64Array, gains));
  };
}
