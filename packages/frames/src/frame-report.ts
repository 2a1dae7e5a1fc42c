import type { Size } from './picture.js';

interface FrameReport {
  readonly size: Size;
  /** Each frame's time. */
  readonly seconds: number[];
}

/** Reads the text of ffmpeg's `framecrc` format, for one stream. */
export function parseFrameReport(report: string): FrameReport {
  const [, num = 1, den = 1] = /^#tb 0: (\d+)\/(\d+)/m.exec(report)?.map(Number) ?? [];
  const [, width = 0, height = 0] = /^#dimensions 0: (\d+)x(\d+)/m.exec(report)?.map(Number) ?? [];
  const seconds = Array.from(report.matchAll(/^0, *-?\d+, *(-?\d+),/gm), ([, pts]) => (Number(pts) * num) / den);
  return { size: { width, height }, seconds };
}
