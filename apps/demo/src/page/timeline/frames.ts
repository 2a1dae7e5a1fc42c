/** The frame boundary nearest to a time. Without video, the time itself. */
export function toNearestFrame(seconds: number, frameSeconds: Float64Array, durationSeconds: number): number {
  if (frameSeconds.length === 0) return seconds;
  const isNearer = (a: number, b: number): boolean => Math.abs(a - seconds) < Math.abs(b - seconds);
  return frameSeconds.reduce((best, frame) => (isNearer(frame, best) ? frame : best), durationSeconds);
}
