import { pcmLayout } from '@hushcut/cut';
import type { AudioStream, Packet } from '@hushcut/nut';
import type { AudioChunk } from '../plan/detector.js';

/** An aligned packet as a detector gets it. The samples are a copy, as the packet goes on to the output. */
export function toAudioChunk(stream: AudioStream, track: number, { pts, data }: Packet): AudioChunk {
  const { format, sampleRate, channels } = pcmLayout(stream);
  const samples = new Float32Array(data.length / format.bytes);
  for (let index = 0; index < samples.length; index++) samples[index] = format.read(data, index * format.bytes);
  const endSeconds = (pts + samples.length / channels) / sampleRate;
  return { samples, sampleRate, channels, startSeconds: pts / sampleRate, endSeconds, track };
}
