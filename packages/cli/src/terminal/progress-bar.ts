import type { Progress } from '@hushcut/core';
import { formatClock } from '@hushcut/progress/internal';
import type { BatchProgress } from '@hushcut/queue';

const WIDEST_BAR = 30;
const NARROWEST_BAR = 5;

export const toMegabytes = (bytes: number): number => Math.round(bytes / 1e6);

/** One line, narrower than the terminal: a line that wraps cannot be redrawn. */
export function formatProgress(progress: Progress | BatchProgress, columns: number): string {
  if (progress.download) {
    const { receivedBytes, totalBytes } = progress.download;
    const detail = `${toMegabytes(receivedBytes)} / ${toMegabytes(totalBytes)} MB`;
    return formatBar((100 * receivedBytes) / totalBytes, detail, columns);
  }
  if ('fileCount' in progress) {
    return formatBar(progress.percent, `${progress.endedCount} / ${progress.fileCount} files`, columns);
  }
  const { durationSeconds, percent, etaSeconds, firstPass } = progress;
  const position = `${firstPass ? 'first pass ' : ''}${formatClock((firstPass ?? progress).processedSeconds)}`;
  if (percent === undefined || durationSeconds === undefined) return `${position} read`.slice(0, columns - 1);

  const eta = etaSeconds === undefined ? '' : `  ETA ${formatClock(etaSeconds)}`;
  return formatBar(percent, `${position} / ${formatClock(durationSeconds)}${eta}`, columns);
}

function formatBar(percent: number, detail: string, columns: number): string {
  const share = Math.min(1, Math.max(0, percent / 100));
  const figures = `${String(Math.floor(share * 100)).padStart(3)}%  ${detail}`;
  const width = Math.min(WIDEST_BAR, columns - figures.length - 4);
  if (width < NARROWEST_BAR) return figures.slice(0, columns - 1);
  return `[${'#'.repeat(Math.round(share * width)).padEnd(width, '-')}] ${figures}`;
}
