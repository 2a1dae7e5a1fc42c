import { channel } from 'node:diagnostics_channel';
import type { ProcessOutcome } from './ffmpeg-error.js';
import type { Program } from './locate.js';

/**
 * One run of ffmpeg or ffprobe. The same object is published on the diagnostics channel `hushcut:process:start` and
 * then, with the optional fields filled in, on `hushcut:process:end`.
 */
export interface ProcessTrace extends Partial<ProcessOutcome> {
  readonly program: Program;
  readonly command: readonly string[];
  /** Absent if it could not be started. */
  readonly pid: number | undefined;
  readonly elapsedSeconds?: number;
}

const started = channel('hushcut:process:start');
const ended = channel('hushcut:process:end');

/** Publishes the start, and returns the function that publishes the end. */
export function trace(run: ProcessTrace): (outcome: ProcessOutcome) => void {
  const startedMs = performance.now();
  started.publish(run);
  return (outcome) =>
    ended.publish(Object.assign(run, outcome, { elapsedSeconds: (performance.now() - startedMs) / 1000 }));
}
