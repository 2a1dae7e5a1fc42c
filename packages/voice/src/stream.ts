import { Transform, type TransformCallback } from 'node:stream';
import type { VoiceFormat } from './ear.js';
import { VoiceMeter } from './meter.js';

export interface VoiceStreamOptions extends VoiceFormat {
  /** Default `s16le`. */
  readonly format?: 's16le' | 'f32le';
}

const SAMPLE_BYTES: ReadonlyMap<string, number> = new Map([
  ['s16le', 2],
  ['f32le', 4],
]);

/** Takes raw PCM, split anywhere, and gives a `VoiceWindow` for every 32 ms. */
export class VoiceStream extends Transform {
  readonly #meter: VoiceMeter;
  readonly #sampleBytes: number;
  #rest: Buffer = Buffer.alloc(0);

  constructor({ format = 's16le', ...options }: VoiceStreamOptions) {
    super({ readableObjectMode: true });
    const sampleBytes = SAMPLE_BYTES.get(format);
    if (!sampleBytes) throw new RangeError(`format must be s16le or f32le, not ${format}.`);
    this.#sampleBytes = sampleBytes;
    this.#meter = new VoiceMeter(options);
  }

  override _transform(chunk: Buffer, _encoding: BufferEncoding, done: TransformCallback): void {
    const bytes = this.#rest.length > 0 ? Buffer.concat([this.#rest, chunk]) : chunk;
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const samples = new Float32Array(Math.floor(bytes.length / this.#sampleBytes));
    if (this.#sampleBytes === 2)
      for (let i = 0; i < samples.length; i++) samples[i] = view.getInt16(2 * i, true) / 32768;
    else for (let i = 0; i < samples.length; i++) samples[i] = view.getFloat32(4 * i, true);
    this.#rest = Buffer.from(bytes.subarray(samples.length * this.#sampleBytes));
    for (const window of this.#meter.measure(samples)) this.push(window);
    done();
  }

  override _flush(done: TransformCallback): void {
    for (const window of this.#meter.finish()) this.push(window);
    done();
  }
}
