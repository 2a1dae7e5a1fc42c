import { fromFloats, toFloats, WholeSamples } from '@hushcut/pcm';
import { LevelMeter } from '@hushcut/silence';

/** Holds what places a voice, and a quarter of a millisecond to the sample. */
export const RATE = 4000;
const FORMAT = { sampleRate: RATE, channels: 1, format: 'f32le' } as const;

/** A recording's sound in mono, read as it is asked for, and held until it is forgotten. */
export class Tape {
  /** How much has been read. */
  sampleCount = 0;
  /** In dBFS, for every 10 ms that has been read. */
  readonly levels: number[] = [];
  readonly #chunks: AsyncIterator<Uint8Array>;
  readonly #whole = new WholeSamples(FORMAT);
  readonly #meter = new LevelMeter({ sampleRate: RATE, channels: 1, highPass: true });
  readonly #held: Float32Array[] = [];
  #startSample = 0;

  constructor(chunks: AsyncIterable<Uint8Array>) {
    this.#chunks = chunks[Symbol.asyncIterator]();
  }

  /** Reads up to a sample, holding nothing before `keptSample`. Resolves to how far it has come. */
  async wind(untilSample: number, keptSample = 0): Promise<number> {
    for (;;) {
      while (this.#held[0] && this.#startSample + this.#held[0].length <= keptSample) {
        this.#startSample += (this.#held.shift() as Float32Array).length;
      }
      const next = this.sampleCount < untilSample ? await this.#chunks.next() : undefined;
      if (!next || next.done) return this.sampleCount;
      const samples = toFloats(this.#whole.add(next.value), FORMAT);
      this.#held.push(samples);
      this.sampleCount += samples.length;
      for (const { db } of this.#meter.measure(fromFloats(samples, {}))) this.levels.push(db);
    }
  }

  /** What is not held is silence. */
  read(fromSample: number, count: number): Float32Array {
    const samples = new Float32Array(count);
    let at = this.#startSample - fromSample;
    for (const chunk of this.#held) {
      if (at < count && at + chunk.length > 0)
        samples.set(chunk.subarray(Math.max(0, -at), count - at), Math.max(0, at));
      at += chunk.length;
    }
    return samples;
  }
}
