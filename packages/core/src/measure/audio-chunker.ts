import { type PcmLayout, toFloats } from '@hushcut/pcm';
import type { AudioChunk } from '../job/detector.js';

const CHUNKS_PER_SECOND = 100;

/**
 * Takes a track's next PCM, or nothing at its end. The samples that it gives last only until the next call, which spares
 * the garbage collector most of its work.
 */
type Chunker = (pcm?: Uint8Array) => Omit<AudioChunk, 'track'>[];

/** Turns PCM into chunks on the levels' grid, so that verdicts do not depend on the size of its packets. */
export function chunkerFor(layout: PcmLayout, firstSeconds = 0): Chunker {
  const { sampleRate, channels, blockBytes } = layout;
  const startOf = (index: number): number => Math.floor((index * sampleRate) / CHUNKS_PER_SECOND);
  let index = firstSeconds * CHUNKS_PER_SECOND;
  let floats = new Float32Array(0);
  let rest = floats;
  return (pcm) => {
    const length = rest.length + ((pcm?.length ?? 0) / blockBytes) * channels;
    if (length > floats.length) floats = new Float32Array(2 * length);
    floats.set(rest);
    if (pcm) toFloats(pcm, layout, 1, floats.subarray(rest.length));
    const chunks: ReturnType<Chunker> = [];
    let from = 0;
    for (; from < length; index++) {
      const start = startOf(index);
      const to = from + (startOf(index + 1) - start) * channels;
      if (to > length && pcm) break;
      const samples = floats.subarray(from, Math.min(to, length));
      const endSeconds = (start + samples.length / channels) / sampleRate;
      chunks.push({ samples, sampleRate, channels, startSeconds: start / sampleRate, endSeconds });
      from = to;
    }
    rest = floats.subarray(from, length);
    return chunks;
  };
}

/** A track as the user's detector gets it, with samples that it may keep. */
export async function* chunksOf(
  pcm: AsyncIterable<Uint8Array>,
  layout: PcmLayout,
  track: number,
): AsyncGenerator<AudioChunk> {
  const chunker = chunkerFor(layout);
  const copied = (data?: Uint8Array): AudioChunk[] =>
    chunker(data).map((chunk) => ({ ...chunk, samples: chunk.samples.slice(), track }));
  for await (const data of pcm) yield* copied(data);
  yield* copied();
}
