import { checkFormat, fromFloats, type PcmFormat, toAmplitude, toFloats, WholeSamples } from '@hushcut/pcm';

/** Adds up sounds of one format that come in any order. */
export class Sum {
  /** For each sound, how much of `#sum` it has reached. */
  readonly #filled: number[];
  #sum = new Float32Array(0);

  constructor(soundCount: number) {
    this.#filled = Array(soundCount).fill(0);
  }

  /** The sound that has given least. */
  get laggard(): number {
    return this.#filled.indexOf(Math.min(...this.#filled));
  }

  /** Takes more of one sound, and gives as much of the sum as all have reached. */
  add(sound: number, samples: Float32Array): Float32Array {
    const start = this.#filled[sound] as number;
    this.#filled[sound] = start + samples.length;
    if (start + samples.length > this.#sum.length) {
      const grown = new Float32Array(start + 4 * samples.length);
      grown.set(this.#sum);
      this.#sum = grown;
    }
    const sum = this.#sum;
    for (let at = 0; at < samples.length; at++) sum[start + at] = (sum[start + at] as number) + (samples[at] as number);
    return this.#take();
  }

  /** From here on, this sound is silence. Gives what that completes. */
  end(sound: number): Float32Array {
    this.#filled[sound] = Infinity;
    return this.#take();
  }

  #take(): Float32Array {
    const least = Math.min(...this.#filled);
    const taken = this.#sum.subarray(0, least === Infinity ? 0 : least);
    this.#sum = this.#sum.subarray(taken.length);
    for (const [sound, filled] of this.#filled.entries()) this.#filled[sound] = filled - taken.length;
    return taken;
  }
}

/** The sum of PCM streams of one format, as long as the longest. Integers clip at full scale, and floats do not. */
export async function* mixPcm(
  inputs: readonly AsyncIterable<Uint8Array>[],
  format: PcmFormat & { readonly gainsDb?: readonly number[] },
): AsyncGenerator<Buffer> {
  checkFormat(format);
  const sum = new Sum(inputs.length);
  const sounds = inputs.map((input) => ({ chunks: input[Symbol.asyncIterator](), whole: new WholeSamples(format) }));
  try {
    for (let left = sounds.length; left > 0; ) {
      const index = sum.laggard;
      const { chunks, whole } = sounds[index] as (typeof sounds)[number];
      const { done, value } = await chunks.next();
      const gain = toAmplitude(format.gainsDb?.[index] ?? 0);
      const samples = done ? sum.end(index) : sum.add(index, toFloats(whole.add(value), format, gain));
      if (done) left--;
      if (samples.length > 0) yield fromFloats(samples, format);
    }
  } finally {
    await Promise.all(sounds.map(({ chunks }) => chunks.return?.()));
  }
}
