import { HushcutError } from '@hushcut/error';

/** How a run of ffmpeg or ffprobe ended. */
export interface ProcessOutcome {
  /** The program and its arguments. */
  readonly command: readonly string[];
  /** Absent if a signal ended it, or it never started. */
  readonly exitCode?: number;
  readonly signal?: string;
  /** It was stopped for running longer than this. */
  readonly timeoutSeconds?: number;
  /** The end of its log. */
  readonly lastLines: readonly string[];
}

/** ffmpeg exits with 0 after the first three before version 6, and after the last from version 7. */
const NOT_WRITTEN = /Error writing trailer|Error closing file|av_interleaved_write_frame\(\)|already exists\. Exiting/;

/** From version 7, each of ffmpeg's threads announces its own end, which would push the cause out of view. */
const AFTERMATH = /Task finished with error|Terminating thread|Could not open encoder before EOF|Error sending frames/;

export function hasFailedToWrite({ exitCode, lastLines }: ProcessOutcome): boolean {
  return exitCode !== 0 || lastLines.some((line) => NOT_WRITTEN.test(line));
}

/** ffmpeg or ffprobe failed (`FFMPEG_FAILED`), or ran out of time (`TIMEOUT`) or of disk (`OUTPUT_UNWRITABLE`). */
export class FfmpegError extends HushcutError implements ProcessOutcome {
  override readonly name: string = 'FfmpegError';
  readonly command: readonly string[];
  readonly exitCode?: number;
  readonly signal?: string;
  readonly lastLines: readonly string[];

  /** `subject` is who failed: "ffmpeg, writing short.mp4,". */
  constructor(subject: string, outcome: ProcessOutcome, options?: ErrorOptions) {
    super(...describe(subject, outcome), options);
    this.command = outcome.command;
    this.exitCode = outcome.exitCode;
    this.signal = outcome.signal;
    this.lastLines = outcome.lastLines;
  }
}

function describe(subject: string, outcome: ProcessOutcome): [HushcutError['code'], string] {
  if (outcome.lastLines.some((line) => /No space left|quota exceeded/i.test(line))) {
    return ['OUTPUT_UNWRITABLE', `${subject} found the disk full.\nFree some space, or write to another disk.`];
  }
  const lines = outcome.lastLines
    .filter((line) => !AFTERMATH.test(line))
    .slice(-6)
    .map((line) => `\n  ${tidyLogLine(line)}`);
  const text = `${subject} ${ending(outcome)}${lines.length ? ':' : '.'}${lines.join('')}${nextStep(outcome)}`;
  return [outcome.timeoutSeconds === undefined ? 'FFMPEG_FAILED' : 'TIMEOUT', text];
}

/** Without memory addresses and level tags. */
export function tidyLogLine(line: string): string {
  return line.replace(/ @ (0x)?[\da-f]+\]/gi, ']').replace(/\[(panic|fatal|error|warning|info)\] /, '');
}

function ending({ exitCode, signal, timeoutSeconds }: ProcessOutcome): string {
  if (timeoutSeconds !== undefined) return `was stopped after ${timeoutSeconds} s`;
  if (signal) return `was killed by ${signal}`;
  if (exitCode === undefined) return 'could not be started';
  return exitCode === 0 ? 'failed' : `failed with exit code ${exitCode}`;
}

function nextStep({ signal, lastLines, timeoutSeconds }: ProcessOutcome): string {
  if (timeoutSeconds !== undefined) return '\nAllow it more time, or check that its input keeps coming.';
  const log = lastLines.join('\n');
  if (/Unknown encoder|Encoder not found/.test(log))
    return '\nInstall an ffmpeg that has this encoder, or choose another.';
  if (signal === 'SIGKILL') return '\nIf nobody stopped it, the machine may have run out of memory.';
  return '';
}
