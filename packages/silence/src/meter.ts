import { WholeSamples } from '@hushcut/pcm/pure';
import { HighPass } from './high-pass.js';
import { addSamples, BYTES_PER_SAMPLE, type Sums } from './squares.js';

const WINDOWS_PER_SECOND = 100;
const FULL_SCALE_SQUARED = 32768 ** 2;

/** How loud one window is. Positions count samples per channel from the start of the input. */
export interface Level {
  startSample: number;
  /** Exclusive. */
  endSample: number;
  /** The RMS of the loudest channel in dBFS, without any DC offset; -Infinity for digital silence. */
  db: number;
}

export interface LevelMeterOptions {
  /** In Hz, at least 100. */
  sampleRate: number;
  /** Interleaved, from 1 to 1024. */
  channels: number;
  /** Measure only what lies above 150 Hz, leaving out rumble and most mains hum. Default false. */
  highPass?: boolean | undefined;
}

/** A DC offset is what the means of two windows in a row have in common. Those of hum differ in sign. */
function commonOffset(mean: number, lastMean: number): number {
  return mean > 0 ? Math.max(0, Math.min(mean, lastMean)) : Math.min(0, Math.max(mean, lastMean));
}

/**
 * Turns s16le bytes into one level for each 10 ms. Window k starts at sample floor(k × sampleRate / 100),
 * so tracks of different rates line up window for window.
 */
export class LevelMeter {
  readonly #sampleRate: number;
  readonly #channels: readonly (Sums & { lastMean: number })[];
  /** One for each channel, or none. */
  readonly #filters: readonly HighPass[];
  readonly #whole: WholeSamples;
  #window = 0;
  #sample = 0;

  constructor({ sampleRate, channels, highPass = false }: LevelMeterOptions) {
    this.#whole = new WholeSamples({ sampleRate, channels });
    this.#sampleRate = sampleRate;
    this.#channels = Array.from({ length: channels }, () => ({ samples: 0, squares: 0, lastMean: 0 }));
    this.#filters = highPass ? this.#channels.map(() => new HighPass(sampleRate)) : [];
  }

  /** Takes the next bytes, split anywhere, and returns the windows they complete. Keeps no reference to `pcm`. */
  measure(pcm: Uint8Array): Level[] {
    const levels: Level[] = [];
    const { buffer, byteOffset, length } = this.#whole.add(pcm);
    // A DataView, unlike an Int16Array, reads at any alignment and in a stated byte order.
    const view = new DataView(buffer, byteOffset, length);
    const stride = this.#channels.length * BYTES_PER_SAMPLE;
    for (let at = 0; at < length; ) {
      const windowEnd = this.#startOf(this.#window + 1);
      const stop = Math.min(length, at + (windowEnd - this.#sample) * stride);
      if (this.#filters.length === 0) addSamples(view, at, stop, this.#channels);
      for (const [channel, filter] of this.#filters.entries()) {
        const sums = this.#channels[channel] as Sums;
        sums.squares = filter.addSquares(view, at + channel * BYTES_PER_SAMPLE, stop, stride, sums.squares);
      }
      this.#sample += (stop - at) / stride;
      at = stop;
      if (this.#sample === windowEnd) levels.push(this.#closeWindow());
    }
    return levels;
  }

  /** Ends the input and returns the last, partial window if there is one. An incomplete last sample is ignored. */
  finish(): Level[] {
    return this.#sample > this.#startOf(this.#window) ? [this.#closeWindow()] : [];
  }

  #closeWindow(): Level {
    const startSample = this.#startOf(this.#window++);
    const count = this.#sample - startSample;
    let loudest = 0;
    for (const channel of this.#channels) {
      const mean = channel.samples / count;
      const offset = startSample === 0 ? mean : commonOffset(mean, channel.lastMean);
      loudest = Math.max(loudest, channel.squares / count - offset * (2 * mean - offset));
      channel.lastMean = mean;
      channel.samples = 0;
      channel.squares = 0;
    }
    for (const filter of this.#filters) filter.endRinging();
    return { startSample, endSample: this.#sample, db: 10 * Math.log10(loudest / FULL_SCALE_SQUARED) };
  }

  #startOf(window: number): number {
    return Math.floor((window * this.#sampleRate) / WINDOWS_PER_SECOND);
  }
}
