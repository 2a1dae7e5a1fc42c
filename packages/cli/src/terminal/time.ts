import { formatClock } from '@hushcut/progress/internal';

/** `12.3 s` under a minute, otherwise as a clock. */
export function formatDuration(seconds: number): string {
  return seconds < 59.95 ? `${Math.max(0, seconds).toFixed(1)} s` : formatClock(seconds);
}
