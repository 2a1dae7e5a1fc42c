/** After this many more packets, a decoder has let go of a frame: it reorders up to 16, and its threads hold up to 8. */
export const FLUSH_PACKETS = 32;

/** Frames go to a shared encoder at even multiples of the frame length if they start a seam, and otherwise at odd ones. */
export function nextSlot(previous: number, startsSeam: boolean): number {
  return previous + ((previous + 1) % 2 === (startsSeam ? 0 : 1) ? 1 : 2);
}
