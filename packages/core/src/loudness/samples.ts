import { pcmLayout } from '@hushcut/cut/internal';
import type { AudioStream } from '@hushcut/nut';

/** The NUT tag of 32-bit floats. */
export const FLOAT_PCM = 'PFD\x20';

/** PCM as numbers whose full scale is `gain`. What is no finite number becomes silence. */
export function toFloats(stream: AudioStream, data: Buffer, gain = 1): Float32Array {
  const { format } = pcmLayout(stream);
  const samples = new Float32Array(data.length / format.bytes);
  format.readAll(data, samples, 0, gain);
  return samples;
}

/** Integers are clipped at full scale. */
export function toPcm(stream: AudioStream, samples: Float32Array): Buffer {
  const { format } = pcmLayout(stream);
  if (stream.fourcc === FLOAT_PCM) return Buffer.from(samples.buffer, samples.byteOffset, samples.byteLength);
  const data = Buffer.alloc(samples.length * format.bytes);
  if (format.bytes === 2) {
    const shorts = new Int16Array(data.buffer, data.byteOffset, samples.length);
    for (let i = 0; i < samples.length; i++)
      shorts[i] = (Math.max(0, Math.min(65535, (samples[i] as number) * 32768 + 32768.5)) | 0) - 32768;
  } else for (let i = 0; i < samples.length; i++) format.write(data, i * format.bytes, samples[i] as number);
  return data;
}
