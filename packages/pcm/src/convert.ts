import { bytesOf, type PcmFormat } from './format.js';

type Encoding = Pick<PcmFormat, 'format'>;

/** Unlike a typed array, it reads at any alignment. */
const viewOf = (data: Uint8Array): DataView => new DataView(data.buffer, data.byteOffset, data.length);

/** Floats are read twice as fast from a typed array, which is worth a copy of those that are not aligned. */
function floatsOf(data: Uint8Array, bytes: number): Float32Array | Float64Array {
  const { buffer, byteOffset } = data.byteOffset % bytes === 0 ? data : new Uint8Array(data);
  return new (bytes === 4 ? Float32Array : Float64Array)(
    buffer as ArrayBuffer,
    byteOffset,
    Math.floor(data.length / bytes),
  );
}

/**
 * PCM as numbers whose full scale is `gain`. What is no finite number becomes silence. They are put at the start of
 * `into` if it is given, which spares the garbage collector.
 */
export function toFloats(
  data: Uint8Array,
  { format = 's16le' }: Encoding,
  gain = 1,
  into?: Float32Array,
): Float32Array {
  const bytes = bytesOf(format);
  const view = viewOf(data);
  const count = Math.floor(data.length / bytes);
  const samples = into ?? new Float32Array(count);
  const scale = gain / 2 ** (8 * bytes - 1);
  // A loop for each width is several times as fast as one that asks.
  if (format === 's16le') {
    for (let i = 0; i < count; i++) samples[i] = view.getInt16(2 * i, true) * scale;
  } else if (format === 's24le') {
    for (let i = 0; i < count; i++) samples[i] = ((view.getInt16(3 * i + 1, true) << 8) | view.getUint8(3 * i)) * scale;
  } else if (format === 's32le') {
    for (let i = 0; i < count; i++) samples[i] = view.getInt32(4 * i, true) * scale;
  } else {
    const floats = floatsOf(data, bytes);
    for (let i = 0; i < count; i++) {
      const value = floats[i] as number;
      samples[i] = Math.abs(value) < Infinity ? value * gain : 0;
    }
  }
  return samples;
}

/** Rounded as ffmpeg does, so that levels are the same whichever of us converts. */
function toShort(sample: number): number {
  const raised = sample * 32768 + 32768.5;
  return (raised > 65535 ? 65535 : raised > 0 ? raised | 0 : 0) - 32768;
}

/** Integers are clipped at full scale. Floats of the format's own width are not copied. */
export function fromFloats(samples: Float32Array | Float64Array, { format = 's16le' }: Encoding): Uint8Array {
  const count = samples.length;
  if (format === 's16le') {
    const shorts = new Int16Array(count);
    for (let i = 0; i < count; i++) shorts[i] = toShort(samples[i] as number);
    return new Uint8Array(shorts.buffer);
  }
  if (format === 'f32le' || format === 'f64le') {
    const Floats = format === 'f32le' ? Float32Array : Float64Array;
    const floats = samples.BYTES_PER_ELEMENT === Floats.BYTES_PER_ELEMENT ? samples : Floats.from(samples);
    return new Uint8Array(floats.buffer, floats.byteOffset, floats.byteLength);
  }
  const bytes = bytesOf(format);
  const fullScale = 2 ** (8 * bytes - 1);
  const data = new Uint8Array(count * bytes);
  for (let i = 0, at = 0; i < count; i++) {
    const value = Math.max(-fullScale, Math.min(fullScale - 1, Math.round((samples[i] as number) * fullScale)));
    for (let shift = 0; shift < 8 * bytes; shift += 8) data[at++] = value >> shift;
  }
  return data;
}

/** PCM as s16le, which is what a silence detector measures. */
export function toS16le(data: Uint8Array, { format = 's16le' }: Encoding): Uint8Array {
  if (format === 's16le') return data;
  const bytes = bytesOf(format);
  if (format === 'f32le' || format === 'f64le') return fromFloats(floatsOf(data, bytes), { format: 's16le' });
  const view = viewOf(data);
  const shorts = new Int16Array(Math.floor(data.length / bytes));
  for (let i = 0; i < shorts.length; i++) shorts[i] = view.getInt16((i + 1) * bytes - 2, true);
  return new Uint8Array(shorts.buffer);
}

/** The factor by which a gain in dB multiplies samples. */
export const toAmplitude = (db: number): number => 10 ** (db / 20);
