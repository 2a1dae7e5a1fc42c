import { HighPass } from './high-pass.js';
import { checkOption } from './options.js';
import { addSamples, BYTES_PER_SAMPLE, type Sums } from './squares.js';

const WINDOWS_PER_SECOND = 100;
const FULL_SCALE_SQUARED = 32768 ** 2;
const MAX_CHANNELS = 1024;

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
  readonly #sums: Sums;
  readonly #lastMeans: Float64Array;
  readonly #highPass: HighPass | undefined;
  /** One sample of every channel, gathered here when a chunk ends inside it. */
  readonly #split: Uint8Array;
  #splitBytes = 0;
  #window = 0;
  #sample = 0;

  constructor({ sampleRate, channels, highPass = false }: LevelMeterOptions) {
    const validRate = Number.isSafeInteger(sampleRate) && sampleRate >= WINDOWS_PER_SECOND;
    checkOption('sampleRate', sampleRate, validRate, 'a whole number of Hz from 100 up, such as 48000');
    const validChannels = Number.isInteger(channels) && channels >= 1 && channels <= MAX_CHANNELS;
    checkOption('channels', channels, validChannels, `a whole number from 1 to ${MAX_CHANNELS}`);
    this.#sampleRate = sampleRate;
    this.#sums = { samples: new Float64Array(channels), squares: new Float64Array(channels) };
    this.#lastMeans = new Float64Array(channels);
    this.#highPass = highPass ? new HighPass(sampleRate, channels) : undefined;
    this.#split = new Uint8Array(channels * BYTES_PER_SAMPLE);
  }

  /** Takes the next bytes, split anywhere, and returns the windows they complete. Keeps no reference to `pcm`. */
  measure(pcm: Uint8Array): Level[] {
    const levels: Level[] = [];
    const stride = this.#split.length;
    let start = 0;
    if (this.#splitBytes > 0) {
      start = Math.min(pcm.length, stride - this.#splitBytes);
      this.#split.set(pcm.subarray(0, start), this.#splitBytes);
      this.#splitBytes += start;
      if (this.#splitBytes < stride) return levels;
      this.#add(this.#split, 0, stride, levels);
    }
    this.#splitBytes = (pcm.length - start) % stride;
    const end = pcm.length - this.#splitBytes;
    this.#add(pcm, start, end, levels);
    if (this.#splitBytes > 0) this.#split.set(pcm.subarray(end));
    return levels;
  }

  /** Ends the input and returns the last, partial window if there is one. An incomplete last sample is ignored. */
  finish(): Level[] {
    return this.#sample > this.#startOf(this.#window) ? [this.#closeWindow()] : [];
  }

  #add(pcm: Uint8Array, start: number, end: number, levels: Level[]): void {
    // A DataView, unlike an Int16Array, reads at any alignment and in a stated byte order.
    const view = new DataView(pcm.buffer, pcm.byteOffset, pcm.byteLength);
    const stride = this.#split.length;
    for (let at = start; at < end; ) {
      const windowEnd = this.#startOf(this.#window + 1);
      const stop = Math.min(end, at + (windowEnd - this.#sample) * stride);
      if (this.#highPass) this.#highPass.addSquares(view, at, stop, this.#sums.squares);
      else addSamples(view, at, stop, this.#sums);
      this.#sample += (stop - at) / stride;
      at = stop;
      if (this.#sample === windowEnd) levels.push(this.#closeWindow());
    }
  }

  #closeWindow(): Level {
    const startSample = this.#startOf(this.#window++);
    const { samples, squares } = this.#sums;
    const count = this.#sample - startSample;
    let loudest = 0;
    for (let channel = 0; channel < squares.length; channel++) {
      const mean = (samples[channel] as number) / count;
      const offset = startSample === 0 ? mean : commonOffset(mean, this.#lastMeans[channel] as number);
      loudest = Math.max(loudest, (squares[channel] as number) / count - offset * (2 * mean - offset));
      this.#lastMeans[channel] = mean;
      samples[channel] = 0;
      squares[channel] = 0;
    }
    this.#highPass?.endRinging();
    return { startSample, endSample: this.#sample, db: 10 * Math.log10(loudest / FULL_SCALE_SQUARED) };
  }

  #startOf(window: number): number {
    return Math.floor((window * this.#sampleRate) / WINDOWS_PER_SECOND);
  }
}
