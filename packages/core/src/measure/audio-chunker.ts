import { type PcmLayout, toFloats } from '@hushcut/pcm';
import type { AudioChunk } from '../job/detector.js';

const CHUNKS_PER_SECOND = 100;

/** Takes a track's next PCM, or nothing at its end. */
type Chunker = (pcm?: Uint8Array) => AudioChunk[];

/**
 * Turns PCM into chunks on the levels' grid, so that verdicts do not depend on the size of its packets. Samples that are
 * lent last only until the next call, which spares the garbage collector most of its work.
 */
export function chunkerFor(layout: PcmLayout, { track = 0, lendsSamples = false, firstSeconds = 0 }): Chunker {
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
    const chunks: AudioChunk[] = [];
    let from = 0;
    for (; from < length; index++) {
      const start = startOf(index);
      const to = from + (startOf(index + 1) - start) * channels;
      if (to > length && pcm) break;
      const lent = floats.subarray(from, Math.min(to, length));
      const samples = lendsSamples ? lent : lent.slice();
      const endSeconds = (start + samples.length / channels) / sampleRate;
      chunks.push({ samples, sampleRate, channels, startSeconds: start / sampleRate, endSeconds, track });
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
  const chunker = chunkerFor(layout, { track });
  for await (const data of pcm) for (const chunk of chunker(data)) yield chunk;
  yield* chunker();
}
