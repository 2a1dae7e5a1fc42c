import { FfmpegError, HushcutError } from '@hushcut/ffmpeg';
import { type JobContext, LOG_ARGS, startChild, tidyLogLine } from '@hushcut/ffmpeg/internal';

const MAX_MEBIBYTES = 64;

/** An input option for what a header holds. From version 7, ffmpeg reads on to the end for more, so it starts there. */
export const FROM_THE_END: readonly string[] = ['-sseof', '-0.1'];

/** Runs ffmpeg, whose `args` end in an output format, and holds what it writes. */
export async function extract(context: JobContext, args: readonly string[], input?: Uint8Array): Promise<Buffer> {
  const { signal, onMessage } = context;
  const child = startChild('ffmpeg', [...LOG_ARGS, ...args, 'pipe:1'], {
    signal,
    onMessage,
    stdout: 'pipe',
    inputs: input && [input],
  });
  const chunks: Buffer[] = [];
  let byteCount = 0;
  child.stdout.on('data', (chunk: Buffer) => {
    byteCount += chunk.length;
    if (byteCount > MAX_MEBIBYTES * 2 ** 20) child.stop();
    else chunks.push(chunk);
  });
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
