import { PassThrough, Readable, Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { HushcutError } from '@hushcut/error';
import type { ProgressUpdate } from '@hushcut/progress';
import { type Child, startChild } from './child.js';
import { hasFailedToWrite } from './ffmpeg-error.js';

const GRACE_SECONDS = 5;

export interface FfmpegOptions {
  /** What ffmpeg reads at `pipe:0`. */
  readonly input?: Readable | Uint8Array;
  /** Where `pipe:1` goes. Default: into the result's `stdout`. */
  readonly output?: Writable;
  /** Where `pipe:3`, `pipe:4`… go: to a stream, or into the result's `extraOutputs`. */
  readonly extraOutputs?: readonly (Writable | 'buffer')[];
  /** The most that one Buffer in the result may hold. Default 1 GiB. */
  readonly maxBufferBytes?: number;
  readonly signal?: AbortSignal;
  /** Stop it after this long, and reject with `TIMEOUT`. Default: never. */
  readonly timeoutSeconds?: number;
  /**
   * On abort or timeout, ask ffmpeg to finish its file, and kill it only if that takes over 5 s. It is asked with `q`,
   * or by closing `input`. A run that is aborted and finishes in time resolves, with `wasStopped`.
   */
  readonly graceful?: boolean;
  /** Called with each line of the log as it comes. */
  readonly onLog?: (line: string) => void;
  readonly onProgress?: (update: ProgressUpdate) => void;
  /** The output's expected length, from which updates get `percent` and `etaSeconds`. */
  readonly durationSeconds?: number;
}

export interface FfmpegResult {
  /** Empty for whatever went to a stream. */
  readonly stdout: Buffer;
  readonly extraOutputs: readonly Buffer[];
  /** The end of the log. */
  readonly lastLines: readonly string[];
  /** A graceful run was aborted, so its output is whole but ends early. */
  readonly wasStopped: boolean;
}

/** Gathers what is written to it in `chunks`, up to a limit. */
function collector(chunks: Buffer[], maxBytes: number): Writable {
  const message = `ffmpeg's output is over ${maxBytes} bytes.\nTake it as a stream, or raise maxBufferBytes.`;
  let byteCount = 0;
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      chunks.push(chunk);
      byteCount += chunk.length;
      done(byteCount <= maxBytes ? null : new HushcutError('LIMIT_EXCEEDED', message));
    },
  });
}

function askToFinish(child: Child, input: Readable | undefined): void {
  input?.unpipe(child.stdin);
  if (!child.stdin.writableEnded) child.stdin.end(input ? undefined : 'q');
  const timer = setTimeout(child.stop, GRACE_SECONDS * 1000);
  void child.ended.then(() => clearTimeout(timer));
}

/**
 * Runs ffmpeg with these arguments. Settles only after it has exited and its pipes have drained. Rejects with an
 * `FfmpegError`, the signal's reason, or the error of one of your streams or callbacks.
 */
export async function runFfmpeg(args: readonly string[], options: FfmpegOptions = {}): Promise<FfmpegResult> {
  const { signal, graceful, maxBufferBytes = 2 ** 30 } = options;
  const input = options.input instanceof Uint8Array ? Readable.from([options.input]) : options.input;
  const outputs = [options.output ?? ('buffer' as const), ...(options.extraOutputs ?? [])];
  const collected = outputs.map((): Buffer[] => []);
  const sinks = outputs.map((sink, at) => (sink === 'buffer' ? collector(collected[at] ?? [], maxBufferBytes) : sink));
  const errors: unknown[] = [];
  const fail = (error: unknown): void => {
    errors.push(error);
    child.stop();
  };
  const guarded = <T>(callback?: (value: T) => void): ((value: T) => void) | undefined =>
    callback &&
    ((value) => {
      try {
        callback(value);
      } catch (error) {
        fail(error);
      }
    });

  // Nobody is there to answer a question about overwriting.
  const child = startChild('ffmpeg', ['-hide_banner', '-nostats', ...(args.includes('-y') ? [] : ['-n']), ...args], {
    ...{ signal, timeoutSeconds: options.timeoutSeconds, durationSeconds: options.durationSeconds },
    stdin: input || graceful ? 'pipe' : undefined,
    stdout: 'pipe',
    extraOutputCount: sinks.length - 1,
    interrupt: graceful ? (running) => askToFinish(running, input) : undefined,
    onLine: guarded(options.onLog),
    onProgress: guarded(options.onProgress),
  });
  // ffmpeg closes its input once it has read enough.
  child.stdin?.on('error', () => {});
  if (input) finished(input, { writable: false }).catch(fail);
  input?.pipe(child.stdin);
  const drained = sinks.map((sink, index) => {
    [child.stdout, ...child.extraOutputs][index]?.pipe(sink, { end: false });
    return finished(sink, { readable: false }).catch(fail);
  });

  const outcome = await child.ended;
  input?.unpipe(child.stdin);
  const wasStopped = Boolean(signal?.aborted);
  const hasFailed = child.wasStopped || outcome.timeoutSeconds !== undefined || hasFailedToWrite(outcome);
  if (wasStopped && (!graceful || hasFailed)) errors.unshift(signal?.reason);
  else if (hasFailed) errors.push(child.error(outcome));
  // A stream is ended only on success, so that its reader never takes half an output for a whole one.
  const ownSinks = sinks.filter((sink) => sink !== process.stdout && sink !== process.stderr);
  for (const sink of ownSinks) {
    if (errors.length > 0) sink.destroy(errors[0] as Error);
    else sink.end();
  }
  await Promise.all(drained.filter((_, index) => ownSinks.includes(sinks[index] as Writable)));
  if (errors.length > 0) throw errors[0];

  const [stdout, ...extraOutputs] = collected.map((chunks) => Buffer.concat(chunks.splice(0)));
  return { stdout: stdout as Buffer, extraOutputs, lastLines: outcome.lastLines, wasStopped };
}

/** ffmpeg's stdout as a stream. It ends only if ffmpeg succeeds, and destroying it stops ffmpeg. */
export function streamFfmpeg(args: readonly string[], options: Omit<FfmpegOptions, 'output'> = {}): Readable {
  const output = new PassThrough();
  runFfmpeg(args, { ...options, output }).catch((error: Error) => output.destroy(error));
  return output;
}
