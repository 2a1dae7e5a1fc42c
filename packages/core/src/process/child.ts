import type { Readable, Writable } from 'node:stream';
import { ProgressParser, type ProgressUpdate } from '@hushcut/progress';
import { execa, type Options } from 'execa';
import type { JobContext } from '../message.js';
import { FfmpegError, type ProcessOutcome } from './ffmpeg-error.js';
import { locate, type Program } from './locate.js';
import { readLines } from './log-lines.js';

const KEPT_LOG_LINES = 20;
const PROGRESS_FD = 3;

/** The descriptor on which a child reads `inputs[index]`. */
export const inputFd = (index: number): number => PROGRESS_FD + 1 + index;

export interface ChildOptions extends JobContext {
  /** What the child is doing, for error messages: "writing short.mp4". */
  readonly role?: string;
  readonly stdin?: 'pipe';
  /** `inherit` hands over our own stdout, so that nothing is relayed. */
  readonly stdout?: 'pipe' | 'inherit';
  /** Small whole files, each on its own descriptor. */
  readonly inputs?: readonly Uint8Array[];
  readonly onLine?: (line: string) => void;
  readonly onProgress?: (update: ProgressUpdate) => void;
}

/** A running ffmpeg or ffprobe. */
export interface Child {
  /** Only with `stdin: 'pipe'`. */
  readonly stdin: Writable;
  /** Only with `stdout: 'pipe'`. Consume it at once. */
  readonly stdout: Readable;
  /** Resolves once it has exited and its pipes have closed. Never rejects. */
  readonly ended: Promise<ProcessOutcome>;
  /** Whether we ended it. */
  readonly wasStopped: boolean;
  stop(): void;
  error(outcome: ProcessOutcome): FfmpegError;
}

function quote(arg: string): string {
  return /^[\w@%+=:,./-]+$/.test(arg) ? arg : `'${arg.replaceAll("'", "'\\''")}'`;
}

export function startChild(program: Program, args: readonly string[], options: ChildOptions): Child {
  const { signal, onMessage, onLine, onProgress, inputs = [] } = options;
  signal?.throwIfAborted();
  const { path, isBundled } = locate(program);
  const allArgs = onProgress ? ['-progress', `pipe:${PROGRESS_FD}`, ...args] : args;
  const command = [path, ...allArgs];
  onMessage?.({ level: 'debug', text: command.map(quote).join(' ') });

  const stdio = [
    options.stdin ?? 'ignore',
    options.stdout ?? 'ignore',
    'pipe',
    onProgress ? 'pipe' : 'ignore',
    ...inputs,
  ];
  const subprocess = execa(path, allArgs, {
    stdio: stdio as unknown as Options['stdio'],
    buffer: false,
    reject: false,
    // Colour codes would hide the level tags, and a report is a file that nobody asked for.
    // A static build crashes when it loads the system's character set converters, as it does for MPEG-TS.
    env: { AV_LOG_FORCE_NOCOLOR: '1', FFREPORT: undefined, ...(isBundled && { GCONV_PATH: '/nonexistent' }) },
  });
  const [stdin, stdout, stderr, progress] = subprocess.stdio as unknown as [Writable, Readable, Readable, Readable];

  const lastLines: string[] = [];
  readLines(stderr, (line) => {
    if (lastLines.push(line) > KEPT_LOG_LINES) lastLines.shift();
    onMessage?.({ level: 'debug', text: `${program}: ${line}` });
    onLine?.(line);
  });
  if (onProgress) progress.pipe(new ProgressParser()).on('data', onProgress);

  let wasStopped = false;
  const stop = (): void => {
    if (subprocess.exitCode === null && subprocess.signalCode === null) wasStopped = true;
    subprocess.kill('SIGKILL');
    // Unread output would keep the pipe, and so `ended`, open.
    stdout?.destroy();
  };
  signal?.addEventListener('abort', stop);
  const ended = subprocess.then((result): ProcessOutcome => {
    signal?.removeEventListener('abort', stop);
    if (result.exitCode === undefined && !result.signal && result.originalMessage)
      lastLines.push(result.originalMessage);
    return { command, exitCode: result.exitCode, signal: result.signal, lastLines };
  });

  return {
    stdin,
    stdout,
    ended,
    stop,
    get wasStopped() {
      return wasStopped;
    },
    error: (outcome) => new FfmpegError(options.role ? `${program}, ${options.role},` : program, outcome),
  };
}
