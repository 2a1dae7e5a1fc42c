import type { AudioStream } from '@hushcut/nut';
import { CutError } from '../error.js';

/** One kind of little-endian PCM sample. Values are from -1 to 1. */
export interface SampleFormat {
  readonly bytes: number;
  read(data: Buffer, offset: number): number;
  /** Puts every sample of `data`, times `gain`, into `samples` from `at`. What is no finite number becomes silence. */
  readAll(data: Uint8Array, samples: Float32Array, at: number, gain: number): void;
  write(data: Buffer, offset: number, value: number): void;
}

const viewOf = (data: Uint8Array): DataView => new DataView(data.buffer, data.byteOffset, data.length);

function integers(bytes: number): SampleFormat {
  const fullScale = 2 ** (8 * bytes - 1);
  return {
    bytes,
    read: (data, offset) => data.readIntLE(offset, bytes) / fullScale,
    readAll(data, samples, at, gain) {
      const view = viewOf(data);
      const scale = gain / fullScale;
      const end = data.length;
      // A loop for each width is several times as fast as one that asks.
      if (bytes === 2) for (let i = 0; i < end; i += 2) samples[at++] = view.getInt16(i, true) * scale;
      else if (bytes === 4) for (let i = 0; i < end; i += 4) samples[at++] = view.getInt32(i, true) * scale;
      else
        for (let i = 0; i < end; i += 3) samples[at++] = ((view.getInt16(i + 1, true) << 8) | view.getUint8(i)) * scale;
    },
    write: (data, offset, value) =>
      data.writeIntLE(Math.max(-fullScale, Math.min(fullScale - 1, Math.round(value * fullScale))), offset, bytes),
  };
}

function floats(bytes: 4 | 8): SampleFormat {
  return {
    bytes,
    read: (data, offset) => (bytes === 4 ? data.readFloatLE(offset) : data.readDoubleLE(offset)),
    readAll(data, samples, at, gain) {
      const view = viewOf(data);
      const isSingle = bytes === 4;
      for (let i = 0, end = data.length, step = bytes; i < end; i += step) {
        const value = isSingle ? view.getFloat32(i, true) : view.getFloat64(i, true);
        samples[at++] = Math.abs(value) < Infinity ? value * gain : 0;
      }
    },
    write: (data, offset, value) =>
      bytes === 4 ? data.writeFloatLE(value, offset) : data.writeDoubleLE(value, offset),
  };
}

const FORMATS: Readonly<Record<string, SampleFormat>> = {
  'PSD\x10': integers(2),
  'PSD\x18': integers(3),
  'PSD\x20': integers(4),
  'PFD\x20': floats(4),
  'PFD\x40': floats(8),
};

/** How the bytes of a PCM stream are laid out. */
export interface PcmLayout {
  readonly format: SampleFormat;
  readonly sampleRate: number;
  readonly channels: number;
  /** Bytes of one sample of every channel. */
  readonly blockBytes: number;
}

export function pcmLayout({ fourcc, sampleRate, channels }: AudioStream): PcmLayout {
  const format = FORMATS[fourcc];
  if (!format) {
    throw new CutError(
      'UNSUPPORTED_STREAM',
      `Audio tagged ${JSON.stringify(fourcc)} cannot be cut. Decode it to pcm_s16le, s24le, s32le, f32le or f64le first.`,
    );
  }
  return { format, sampleRate, channels, blockBytes: format.bytes * channels };
}

/** A PCM packet's samples as s16le, which is what a silence detector measures. */
export function toS16le(stream: AudioStream, data: Buffer): Uint8Array {
  const { format } = pcmLayout(stream);
  if (format.bytes === 2) return data;
  const { bytes } = format;
  const source = viewOf(data);
  const samples = new Int16Array(Math.floor(data.length / bytes));
  if (stream.fourcc.startsWith('PSD')) {
    for (let i = 0; i < samples.length; i++) samples[i] = source.getInt16((i + 1) * bytes - 2, true);
  } else {
    for (let i = 0; i < samples.length; i++) {
      const value = 32768 * (bytes === 4 ? source.getFloat32(i * 4, true) : source.getFloat64(i * 8, true));
      // Rounded as ffmpeg does, so that the levels are the same whichever of us converts.
      samples[i] = ((Math.max(-32768, Math.min(32767, value)) + 32768.5) | 0) - 32768;
    }
  }
  return new Uint8Array(samples.buffer);
}
