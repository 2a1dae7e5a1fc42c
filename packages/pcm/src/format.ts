import { concat } from './series.js';

const SAMPLE_BYTES = { s16le: 2, s24le: 3, s32le: 4, f32le: 4, f64le: 8 };
const MOST_CHANNELS = 1024;

/** A kind of sample, by ffmpeg's name for it. */
export type SampleFormat = keyof typeof SAMPLE_BYTES;

/** How to read raw, interleaved PCM. */
export interface PcmFormat {
  /** In Hz, at least 100. */
  readonly sampleRate: number;
  /** From 1 to 1024. */
  readonly channels: number;
  /** Default `s16le`. */
  readonly format?: SampleFormat | undefined;
}

/** A format that has been checked. */
export interface PcmLayout extends PcmFormat {
  readonly format: SampleFormat;
  /** Bytes of one sample of every channel. */
  readonly blockBytes: number;
}

export const bytesOf = (format: SampleFormat): number => SAMPLE_BYTES[format];

/** Throws a RangeError with the code `INVALID_OPTION` unless `valid`. */
export function checkOption(name: string, value: unknown, valid: boolean, expected: string): void {
  if (valid) return;
  const given = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw Object.assign(new RangeError(`${name} must be ${expected}, but is ${given}.`), { code: 'INVALID_OPTION' });
}

export function checkRange(name: string, value: number, least: number, most: number): void {
  checkOption(name, value, Number.isFinite(value) && value >= least && value <= most, `from ${least} to ${most}`);
}

/** Fills in the default, or throws a `RangeError` with the code `INVALID_OPTION`. */
export function checkFormat({ sampleRate, channels, format = 's16le' }: PcmFormat): PcmLayout {
  const isValidRate = Number.isSafeInteger(sampleRate) && sampleRate >= 100;
  checkOption('sampleRate', sampleRate, isValidRate, 'a whole number of Hz from 100 up, such as 48000');
  const isValidCount = Number.isInteger(channels) && channels >= 1 && channels <= MOST_CHANNELS;
  checkOption('channels', channels, isValidCount, `a whole number from 1 to ${MOST_CHANNELS}`);
  checkOption('format', format, Object.hasOwn(SAMPLE_BYTES, format), 's16le, s24le, s32le, f32le or f64le');
  return { sampleRate, channels, format, blockBytes: bytesOf(format) * channels };
}

/** Takes bytes that are split anywhere, and gives them back in whole samples of every channel. */
export class WholeSamples {
  readonly #blockBytes: number;
  #rest = new Uint8Array(0);

  constructor(format: PcmFormat) {
    this.#blockBytes = checkFormat(format).blockBytes;
  }

  /** May return a view of `chunk`, but keeps none. */
  add(chunk: Uint8Array): Uint8Array {
    const bytes = this.#rest.length > 0 ? concat(Uint8Array, [this.#rest, chunk]) : chunk;
    const end = bytes.length - (bytes.length % this.#blockBytes);
    if (end === chunk.length && bytes === chunk) return chunk;
    this.#rest = new Uint8Array(bytes.subarray(end));
    return bytes.subarray(0, end);
  }
}
