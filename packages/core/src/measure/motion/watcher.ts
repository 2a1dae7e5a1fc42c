import { type Difference, findDifference, type Grid, type Plane } from './difference.js';

/** The largest caret, in cells. */
const CARET = { width: 16, height: 32 };
/** A caret changes back within this time. */
const BLINK_SECONDS = 1.25;

/** Of 255. Compression noise stays under these on flat ground. */
const LEAST_STEP = { brightness: 32, colour: 24 };
/** Colour is coded coarsely, so smaller specks of it come and go by themselves. */
const LEAST_COLOUR_COUNT = 4;

interface WatchedPlane extends Plane {
  /** Where it begins in a picture's bytes. */
  readonly offset: number;
  readonly leastCount: number;
  readonly caret: Grid;
}

/** The planes of yuv420p, in which a cell of colour covers four of brightness. */
function planesOf(grid: Grid, leastCount: number): WatchedPlane[] {
  const halved = ({ width, height }: Grid): Grid => ({ width: Math.ceil(width / 2), height: Math.ceil(height / 2) });
  const colour = {
    ...halved(grid),
    leastStep: LEAST_STEP.colour,
    needsPatch: true,
    leastCount: Math.max(LEAST_COLOUR_COUNT, Math.ceil(leastCount / 4)),
    // A caret may straddle cells.
    caret: halved({ width: CARET.width + 1, height: CARET.height + 1 }),
  };
  const colourOffset = grid.width * grid.height;
  return [
    { ...grid, offset: 0, leastStep: LEAST_STEP.brightness, leastCount, caret: CARET },
    { ...colour, offset: colourOffset },
    { ...colour, offset: colourOffset + colour.width * colour.height },
  ];
}

/** A bar, an underscore or a block. Some characters look like that too, but they stay. */
function looksLikeCaret({ count, width, height }: Difference, caret: Grid): boolean {
  if (width > caret.width || height > caret.height) return false;
  return Math.min(width, height) <= 2 || count >= 0.7 * width * height;
}

/** Takes the frames of pause after pause, as yuv420p, and tells when the picture changes. */
export class Watcher {
  readonly #planes: readonly WatchedPlane[];
  readonly #onChange: (seconds: number) => void;
  /** The picture after the last change. Slow changes add up against it. */
  #reference: Buffer | undefined;
  #suspect: { readonly seconds: number; readonly picture: Buffer } | undefined;

  constructor(grid: Grid, leastCount: number, onChange: (seconds: number) => void) {
    this.#planes = planesOf(grid, leastCount);
    this.#onChange = onChange;
  }

  add(picture: Buffer, seconds: number): void {
    this.#convict(seconds);
    this.#reference ??= picture;
    const change = this.#compare(this.#reference, picture);
    if (change === 'none') {
      this.#suspect = undefined;
    } else if (change === 'caret') {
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

  #compare(before: Buffer, after: Buffer): 'none' | 'caret' | 'other' {
    let change: 'none' | 'caret' = 'none';
    for (const plane of this.#planes) {
      const { offset, leastCount, caret } = plane;
      const enoughCount = Math.max(leastCount, caret.width * caret.height + 1);
      const difference = findDifference(before.subarray(offset), after.subarray(offset), plane, enoughCount);
      if (difference.count < leastCount) continue;
      if (!looksLikeCaret(difference, caret)) return 'other';
      change = 'caret';
    }
    return change;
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
