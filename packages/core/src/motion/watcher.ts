import { type Difference, findDifference, type Grid } from './difference.js';

/** The largest caret, in cells. */
const CARET = { width: 16, height: 32 };
/** A caret changes back within this time. */
const BLINK_SECONDS = 1.25;

/** A bar, an underscore or a block. Some characters look like that too, but they stay. */
function looksLikeCaret({ count, width, height }: Difference): boolean {
  if (width > CARET.width || height > CARET.height) return false;
  return Math.min(width, height) <= 2 || count >= 0.7 * width * height;
}

/** Takes the frames of pause after pause, and tells when the picture changes. */
export class Watcher {
  readonly #grid: Grid;
  readonly #leastCount: number;
  readonly #onChange: (seconds: number) => void;
  /** The picture after the last change. Slow changes add up against it. */
  #reference: Buffer | undefined;
  #suspect: { readonly seconds: number; readonly picture: Buffer } | undefined;

  constructor(grid: Grid, leastCount: number, onChange: (seconds: number) => void) {
    this.#grid = grid;
    this.#leastCount = leastCount;
    this.#onChange = onChange;
  }

  add(picture: Buffer, seconds: number): void {
    this.#convict(seconds);
    this.#reference ??= picture;
    const difference = this.#compare(this.#reference, picture);
    if (difference.count < this.#leastCount) {
      this.#suspect = undefined;
    } else if (looksLikeCaret(difference)) {
      this.#suspect ??= { seconds, picture };
    } else {
      this.#accept(picture, seconds);
    }
  }

  /** The next frame will be of another pause. */
  endPause(seconds: number): void {
    this.#convict(seconds);
    this.#reference = undefined;
    this.#suspect = undefined;
  }

  #compare(before: Buffer, after: Buffer): Difference {
    return findDifference(before, after, this.#grid, Math.max(this.#leastCount, CARET.width * CARET.height + 1));
  }

  #convict(seconds: number): void {
    const suspect = this.#suspect;
    if (suspect && seconds - suspect.seconds > BLINK_SECONDS) this.#accept(suspect.picture, suspect.seconds);
  }

  #accept(picture: Buffer, seconds: number): void {
    this.#reference = picture;
    this.#suspect = undefined;
    this.#onChange(seconds);
  }
}
