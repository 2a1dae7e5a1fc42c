import type { Readable, Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { ProgressParser, type ProgressUpdate } from '@hushcut/progress';
import { LineSplitter } from '@hushcut/progress/internal';
import { execa, type Options } from 'execa';
import { join as joinForShell } from 'shlex';
import type { JobContext } from '../message.js';
import { FfmpegError, type ProcessOutcome } from './ffmpeg-error.js';
import { locate, type Program } from './locate.js';
import { startTimer } from './timeout.js';
import { trace } from './trace.js';

const KEPT_LOG_LINES = 20;
const MAX_LINE_LENGTH = 8192;
const FIRST_EXTRA_FD = 3;

type Pipes = [stdin: Writable, stdout: Readable, stderr: Readable, ...extra: Readable[]];

/** The descriptor on which a child reads `inputs[index]`. */
export const inputFd = (index: number): number => FIRST_EXTRA_FD + index;

export interface ChildOptions extends JobContext {
  /** What the child is doing, for error messages: "writing short.mp4". */
  readonly role?: string;
  readonly stdin?: 'pipe';
  /** `inherit` hands over our own stdout, so that nothing is relayed. */
  readonly stdout?: 'pipe' | 'inherit';
  /** Small whole files, each on its own descriptor. */
  readonly inputs?: readonly Uint8Array[];
  /** How many descriptors to open for it to write to, after those of `inputs`. */
  readonly extraOutputCount?: number;
  readonly timeoutSeconds?: number;
  /** What an abort or a timeout does. Default: `stop`. */
  readonly interrupt?: (child: Child) => void;
  readonly onLine?: (line: string) => void;
  readonly onProgress?: (update: ProgressUpdate) => void;
  /** The output's length, from which updates get a percentage. */
  readonly durationSeconds?: number;
}

/** A running ffmpeg or ffprobe. Consume its outputs at once. */
export interface Child {
  /** Only with `stdin: 'pipe'`. */
  readonly stdin: Writable;
  /** Only with `stdout: 'pipe'`. */
  readonly stdout: Readable;
  readonly extraOutputs: readonly Readable[];
  /** Resolves once it has exited and its pipes have closed. Never rejects. */
  readonly ended: Promise<ProcessOutcome>;
  /** Whether we killed it. */
  readonly wasStopped: boolean;
  stop(): void;
  error(outcome: ProcessOutcome): FfmpegError;
}

function environment(isBundled: boolean): Options['env'] {
  return {
    // Colour codes would hide the level tags, and a report is a file that nobody asked for.
    AV_LOG_FORCE_NOCOLOR: '1',
    FFREPORT: undefined,
    // A static build crashes when it loads the system's character set converters, as it does for MPEG-TS.
    ...(isBundled && { GCONV_PATH: '/nonexistent' }),
  };
}

/** Calls `onLine` for each line as it comes. ffmpeg ends its status lines with a bare `\r`. */
export function readLines(stream: Readable, onLine: (line: string) => void): void {
  const splitter = new LineSplitter(MAX_LINE_LENGTH);
  const emit = (lines: readonly string[]): void => {
    for (const line of lines) if (line.trim()) onLine(line.trimEnd());
  };
  stream.setEncoding('utf8');
  stream.on('data', (text: string) => emit(splitter.split(text)));
  stream.on('end', () => emit(splitter.finish()));
}

export function startChild(program: Program, args: readonly string[], options: ChildOptions): Child {
  const { signal, onMessage, onLine, onProgress, timeoutSeconds, inputs = [], extraOutputCount = 0 } = options;
  signal?.throwIfAborted();
  const { path, isBundled } = locate(program);
  const pipes = Array<string>(extraOutputCount + (onProgress ? 1 : 0)).fill('pipe');
  const stdio = [options.stdin ?? 'ignore', options.stdout ?? 'ignore', 'pipe', ...inputs, ...pipes];
  const allArgs = onProgress ? ['-progress', `pipe:${stdio.length - 1}`, ...args] : args;
  const command = [path, ...allArgs];
  onMessage?.({ level: 'debug', text: joinForShell(command) });

  let hasTimedOut = false;
  const interrupt = (): void => (options.interrupt ? options.interrupt(child) : child.stop());
  const timer = startTimer(timeoutSeconds, () => {
    hasTimedOut = true;
    interrupt();
  })?.unref();
  const subprocess = execa(path, allArgs, {
    stdio: stdio as unknown as Options['stdio'],
    buffer: false,
    reject: false,
    env: environment(isBundled),
  });
  signal?.addEventListener('abort', interrupt);
  const traceEnd = trace({ program, command, pid: subprocess.pid });
  const [stdin, stdout, stderr, ...extra] = subprocess.stdio as unknown as Pipes;
  const extraOutputs = extra.slice(inputs.length, inputs.length + extraOutputCount);

  const lastLines: string[] = [];
  readLines(stderr, (line) => {
    if (lastLines.push(line) > KEPT_LOG_LINES) lastLines.shift();
    onMessage?.({ level: 'debug', text: `${program}: ${line}` });
    onLine?.(line);
  });
  const updates = onProgress && new ProgressParser({ durationSeconds: options.durationSeconds }).on('data', onProgress);
  if (updates) extra.at(-1)?.pipe(updates);

  const ended = subprocess.then(async ({ exitCode, signal: killedBy, originalMessage }): Promise<ProcessOutcome> => {
    clearTimeout(timer);
    signal?.removeEventListener('abort', interrupt);
    if (updates) await finished(updates.end()).catch(() => {});
    if (exitCode === undefined && !killedBy && originalMessage) lastLines.push(originalMessage);
    const outcome = { command, exitCode, signal: killedBy, lastLines, ...(hasTimedOut && { timeoutSeconds }) };
    traceEnd(outcome);
    return outcome;
  });
  const child = {
    ...{ stdin, stdout, extraOutputs, ended },
    wasStopped: false,
    stop(): void {
      if (subprocess.exitCode === null && subprocess.signalCode === null) child.wasStopped = true;
      // With no process of its own, `kill` would signal our whole group.
      if (subprocess.pid !== undefined) subprocess.kill('SIGKILL');
      // Unread output would keep a pipe, and so `ended`, open.
      for (const output of [stdout, ...extraOutputs]) output?.destroy();
    },
    error: (outcome: ProcessOutcome) =>
      new FfmpegError(options.role ? `${program}, ${options.role},` : program, outcome),
  };
  return child;
}

export function isBrokenPipe(error: unknown): boolean {
  const { code = '' } = error as NodeJS.ErrnoException;
  return /^(EPIPE|ECONNRESET|EOF|ERR_STREAM_\w+)$/.test(code);
}
