import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream } from '@hushcut/nut';

/** PCM as numbers whose full scale is `gain`. What is no finite number becomes silence. */
export function toFloats(stream: AudioStream, data: Buffer, gain = 1): Float32Array {
  const { bytes } = pcmLayout(stream).format;
  const view = new DataView(data.buffer, data.byteOffset, data.length);
  const samples = new Float32Array(data.length / bytes);
  const isFloat = stream.fourcc.startsWith('PFD');
  const scale = isFloat ? gain : gain / 2 ** (8 * bytes - 1);
  for (let i = 0, at = 0; i < samples.length; i++, at += bytes) {
    let value: number;
    if (isFloat) value = bytes === 4 ? view.getFloat32(at, true) : view.getFloat64(at, true);
    else if (bytes === 3) value = (view.getInt16(at + 1, true) << 8) | view.getUint8(at);
    else value = bytes === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
    if (Number.isFinite(value)) samples[i] = value * scale;
  }
  return samples;
}

/** The samples must be under full scale, as the limiter's are. */
export function toPcm(stream: AudioStream, samples: Float32Array): Buffer {
  const { format } = pcmLayout(stream);
  if (stream.fourcc === 'PFD\x20') return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  const data = Buffer.alloc(samples.length * format.bytes);
  if (format.bytes === 2) {
    const shorts = new Int16Array(data.buffer, data.byteOffset, samples.length);
    for (let i = 0; i < samples.length; i++) shorts[i] = Math.floor((samples[i] as number) * 32768 + 0.5);
  } else for (let i = 0; i < samples.length; i++) format.write(data, i * format.bytes, samples[i] as number);
  return data;
}
