import { counted, formatClock } from '@hushcut/progress/internal';

/** A length: `42.4 s`, or from two minutes on `12:05`. */
export function formatLength(seconds: number): string {
  return seconds < 120 ? `${seconds.toFixed(1)} s` : formatClock(seconds);
}

/** A position, for a screen reader. */
export function spokenTime(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  return `${minutes ? `${counted(minutes, 'minute')} ` : ''}${counted(Number((seconds % 60).toFixed(2)), 'second')}`;
}
