import { counted, formatClock } from '@hushcut/progress/internal';
import type { Recording } from '../api.js';

/** A length: `42.4 s`, or from two minutes on `12:05`. */
export function formatLength(seconds: number): string {
  return seconds < 120 ? `${seconds.toFixed(1)} s` : formatClock(seconds);
}

/** A position, for a screen reader. */
export function spokenTime(seconds: number): string {
  const minutes = Math.floor(seconds / 60);
  return `${minutes ? `${counted(minutes, 'minute')} ` : ''}${counted(Number((seconds % 60).toFixed(2)), 'second')}`;
}

/** A file as a command names it. Of an upload only the name is known, which must not look like a flag or a verb. */
export const typedName = ({ name, path }: Recording): string => path ?? (/^-|^[^.]*$/.test(name) ? `./${name}` : name);
