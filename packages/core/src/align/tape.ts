import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { LOG_ARGS, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import { clockArgs } from '../read/args.js';

/** Holds what places a voice, and a quarter of a millisecond to the sample. */
export const RATE = 4000;
const SAMPLE_BYTES = 4;

function decoderArgs(recording: Recording, track: AudioStreamInfo): string[] {
  // In an even mix, two channels that are wired opposite ways would cancel.
  const mix = Array.from({ length: track.channels ?? 1 }, (_, channel) => `${1 / (channel + 1)}*c${channel}`).join('+');
  // Holes and a late start become silence, as they do when the file is cut.
  const filter = `pan=mono|c0=${mix},aresample=${RATE}:filter_size=8:async=1:min_hard_comp=0.02:first_pts=0`;
  return [
    ...[...LOG_ARGS, ...recording.source.args, '-map', `0:${track.index}`, '-af', filter],
    ...['-max_error_rate', '1', '-flush_packets', '0', '-f', 'f32le', 'pipe:1', ...clockArgs(recording, [track])],
  ];
}

/** A recording's sound in mono, decoded as it is asked for, and held until it is forgotten. */
export class Tape {
  readonly #chunks: AsyncIterator<Buffer>;
  readonly #held: Buffer[] = [];
  #startByte = 0;
  #endByte = 0;

  constructor(recording: Recording, track: AudioStreamInfo, processes: ProcessGroup) {
    const { name, stream } = recording.source;
    const child = processes.start(decoderArgs(recording, track), {
      role: `reading ${name}`,
      stdin: stream && 'pipe',
      stdout: 'pipe',
    });
    stream?.replay(child).catch((error: Error) => processes.fail(error));
    this.#chunks = child.stdout[Symbol.asyncIterator]();
  }

  /** How much has been decoded. */
  get sampleCount(): number {
    return Math.floor(this.#endByte / SAMPLE_BYTES);
  }

  /** Decodes up to a sample, holding nothing before `keptSample`. Resolves to how far it has come. */
  async wind(untilSample: number, keptSample = 0): Promise<number> {
    for (;;) {
      while (this.#held[0] && this.#startByte + this.#held[0].length <= keptSample * SAMPLE_BYTES) {
        this.#startByte += (this.#held.shift() as Buffer).length;
      }
      const next = this.#endByte < untilSample * SAMPLE_BYTES ? await this.#chunks.next() : undefined;
      if (!next || next.done) return this.sampleCount;
      this.#held.push(next.value);
      this.#endByte += next.value.length;
    }
  }

  /** What is not held is silence. */
  read(fromSample: number, count: number): Float32Array {
    const samples = new Float32Array(count);
    const bytes = new Uint8Array(samples.buffer);
    let at = this.#startByte - fromSample * SAMPLE_BYTES;
    for (const chunk of this.#held) {
      if (at < bytes.length && at + chunk.length > 0) chunk.copy(bytes, Math.max(0, at), Math.max(0, -at));
      at += chunk.length;
    }
    return samples;
  }
}
