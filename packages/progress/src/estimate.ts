import type { ProgressUpdate } from './update.js';

/** How far `update` is through an output of `durationSeconds`, and how long the rest will take. */
export function estimate(
  { state, outTimeSeconds, speed }: ProgressUpdate,
  durationSeconds: number,
): Pick<ProgressUpdate, 'percent' | 'etaSeconds'> {
  if (outTimeSeconds === undefined) return state === 'end' ? { etaSeconds: 0 } : {};
  const doneSeconds = Math.min(durationSeconds, Math.max(0, outTimeSeconds));
  const leftSeconds = durationSeconds - doneSeconds;
  const percent = 100 * (doneSeconds / durationSeconds);
  if (state === 'end') {
    // A complete run stops a little short, since the last frames' length is not counted.
    return { percent: leftSeconds <= Math.min(1, durationSeconds / 10) ? 100 : percent, etaSeconds: 0 };
  }
  return speed !== undefined && speed > 0 ? { percent, etaSeconds: leftSeconds / speed } : { percent };
}
