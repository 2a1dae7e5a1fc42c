import type { Progress } from '@hushcut/core';
import { formatClock } from './time.js';

const WIDEST_BAR = 30;
const NARROWEST_BAR = 5;

/** One line, narrower than the terminal: a line that wraps cannot be redrawn. */
export function formatProgress(progress: Progress, columns: number): string {
  const { processedSeconds, durationSeconds, percent, etaSeconds } = progress;
  const position = formatClock(processedSeconds);
  if (percent === undefined || durationSeconds === undefined) return `${position} read`.slice(0, columns - 1);

  const share = Math.min(1, Math.max(0, percent / 100));
  const eta = etaSeconds === undefined ? '' : `  ETA ${formatClock(etaSeconds)}`;
  const figures = `${String(Math.floor(share * 100)).padStart(3)}%  ${position} / ${formatClock(durationSeconds)}${eta}`;
  const width = Math.min(WIDEST_BAR, columns - figures.length - 4);
  if (width < NARROWEST_BAR) return figures.slice(0, columns - 1);
  return `[${'#'.repeat(Math.round(share * width)).padEnd(width, '-')}] ${figures}`;
}
