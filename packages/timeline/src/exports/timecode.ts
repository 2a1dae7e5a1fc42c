import type { Fraction } from './media.js';
import { nominalRate } from './rate.js';

/** How frames are numbered. Drop-frame skips the first labels of each minute, except every tenth minute. */
export interface Counting {
  readonly rate: Fraction;
  readonly isDropFrame: boolean;
}

const skippedLabels = ({ rate, isDropFrame }: Counting): number => (isDropFrame ? nominalRate(rate) / 15 : 0);

/** Undefined if no frame at this rate has that label. */
export function parseTimecode(text: string, rate: Fraction): { frame: number; isDropFrame: boolean } | undefined {
  const match = /^([01]\d|2[0-3])[:;]([0-5]\d)[:;]([0-5]\d)([:;.,])(\d{2,3})$/.exec(text.trim());
  if (!match) return undefined;
  const nominal = nominalRate(rate);
  // Drop-frame is a way to number frames, whatever their pace: Final Cut Camera uses it at exactly 30 fps.
  const isDropFrame = match[4] !== ':' && nominal % 30 === 0;
  const skipped = skippedLabels({ rate, isDropFrame });
  const minutes = Number(match[1]) * 60 + Number(match[2]);
  const [seconds, frames] = [Number(match[3]), Number(match[5])];
  if (frames >= nominal || (minutes % 10 !== 0 && seconds === 0 && frames < skipped)) return undefined;
  const frame = (minutes * 60 + seconds) * nominal + frames - skipped * (minutes - Math.floor(minutes / 10));
  return { frame, isDropFrame };
}

/** Wraps at 24 hours. */
export function formatTimecode(frame: number, counting: Counting): string {
  const nominal = nominalRate(counting.rate);
  const skipped = skippedLabels(counting);
  const shortMinute = 60 * nominal - skipped;
  const tenMinutes = 10 * shortMinute + skipped;
  const shortMinutesBegun = Math.max(0, Math.floor(((frame % tenMinutes) - skipped) / shortMinute));
  const label = frame + skipped * (9 * Math.floor(frame / tenMinutes) + shortMinutesBegun);
  const seconds = Math.floor(label / nominal);
  const pad = (value: number): string => `${Math.floor(value)}`.padStart(2, '0');
  const clock = [(seconds / 3600) % 24, (seconds / 60) % 60, seconds % 60].map(pad).join(':');
  return `${clock}${counting.isDropFrame ? ';' : ':'}${pad(label % nominal)}`;
}
