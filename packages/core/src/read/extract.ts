import { FfmpegError, HushcutError } from '@hushcut/ffmpeg';
import { awaitFeed, type JobContext, LOG_ARGS, type Source, startChild, tidyLogLine } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';

const MAX_MEBIBYTES = 64;

/** Opens a source for what its header holds. From version 7, ffmpeg reads on to the end, so it starts there if it can. */
export const headerInput = ({ args, stream }: Source): readonly string[] =>
  stream ? args : ['-sseof', '-0.1', ...args];

/** Runs ffmpeg, whose `args` end in an output format, and holds what it writes. It reads `inputs`, or else the source. */
export async function extract(recording: Recording, args: string[], inputs?: Buffer[], role?: string): Promise<Buffer> {
  const { signal, onMessage } = recording;
  const feed = inputs ? undefined : recording.source.stream;
  const pipes = { stdin: feed && 'pipe', stdout: 'pipe', inputs, role } as const;
  const child = startChild('ffmpeg', [...LOG_ARGS, ...args, 'pipe:1'], { signal, onMessage, ...pipes });
  const chunks: Buffer[] = [];
  let byteCount = 0;
  child.stdout.on('data', (chunk: Buffer) => {
    byteCount += chunk.length;
    if (byteCount > MAX_MEBIBYTES * 2 ** 20) child.stop();
    else chunks.push(chunk);
  });
  await awaitFeed(feed?.replay(child), child);
  const outcome = await child.ended;
  signal?.throwIfAborted();
  if (byteCount > MAX_MEBIBYTES * 2 ** 20) throw new HushcutError('LIMIT_EXCEEDED', `more than ${MAX_MEBIBYTES} MiB`);
  if (outcome.exitCode !== 0) throw child.error(outcome);
  return Buffer.concat(chunks);
}

/** A broken cover or subtitle track costs a warning, not the recording. An ffmpeg that was killed is still a failure. */
export async function orWarning<T>(context: JobContext, what: string, work: Promise<T>): Promise<T | undefined> {
  try {
    return await work;
  } catch (error) {
    const isRefusal = error instanceof FfmpegError && error.exitCode !== undefined;
    if (!isRefusal && (error as HushcutError).code !== 'LIMIT_EXCEEDED') throw error;
    const reason = isRefusal ? tidyLogLine(error.lastLines.at(-1) ?? '') : (error as Error).message;
    context.onMessage?.({ level: 'warning', text: `left out ${what}, which could not be read (${reason}).` });
    return undefined;
  }
}
