import { LOG_ARGS, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { PcmFormat } from '@hushcut/pcm';
import type { Recording } from '../job/tracks.js';
import { clockArgs } from './args.js';

/** Options of `aresample` by which holes and a late start become silence, as they do when the file is cut. */
export const GAPLESS = 'async=1:min_hard_comp=0.02:first_pts=0';

interface Decoding extends Pick<PcmFormat, 'sampleRate' | 'channels'> {
  readonly fromSeconds: number;
  /** The output options that give a file's sound in that format. */
  argsOf(file: Recording): readonly string[];
}

async function* decodeFile(file: Recording, decoding: Decoding, processes: ProcessGroup): AsyncGenerator<Buffer> {
  const { name, stream, args } = file.source;
  const input = [...LOG_ARGS, ...(decoding.fromSeconds > 0 ? ['-ss', `${decoding.fromSeconds}`] : []), ...args];
  const output = [...decoding.argsOf(file), '-max_error_rate', '1', '-flush_packets', '0', '-f', 'f32le', 'pipe:1'];
  const options = { role: `reading ${name}`, feed: stream, stdout: 'pipe' } as const;
  const child = processes.start([...input, ...output, ...clockArgs(file, [])], options);
  yield* child.stdout;
  // Or a failure would pass for the end.
  await child.ended;
}

/** A recording's sound as floats, part after part. Unlike a `PacketSource` it starts anywhere, and judges no damage. */
export async function* decode(whole: Recording, decoding: Decoding, processes: ProcessGroup): AsyncGenerator<Buffer> {
  const { sampleRate, channels, fromSeconds } = decoding;
  const bytesOf = (seconds: number): number => 4 * channels * Math.round(seconds * sampleRate);
  let reachedBytes = bytesOf(fromSeconds);
  const counted = (chunk: Buffer): Buffer => {
    reachedBytes += chunk.length;
    return chunk;
  };
  for (const { place, ...part } of whole.parts ?? [{ ...whole, place: undefined }]) {
    if (part.tracks.listened.length === 0 || (place && place.endSeconds <= fromSeconds)) continue;
    const offsetSeconds = place?.sound[0]?.offsetSeconds ?? place?.offsetSeconds ?? 0;
    const ownSeconds = Math.max(0, Math.floor(fromSeconds - offsetSeconds));
    const startByte = bytesOf(offsetSeconds + ownSeconds);
    while (reachedBytes < startByte) yield counted(Buffer.alloc(Math.min(bytesOf(1), startByte - reachedBytes)));
    let skippedBytes = reachedBytes - startByte;
    for await (const chunk of decodeFile(part, { ...decoding, fromSeconds: ownSeconds }, processes)) {
      yield counted(chunk.subarray(Math.max(0, skippedBytes)));
      skippedBytes -= chunk.length;
    }
  }
}
