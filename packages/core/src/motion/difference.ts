/** A picture's brightness, one byte for each cell. */
export interface Grid {
  readonly width: number;
  readonly height: number;
}

/** The cells that have changed, and the box around them. */
export interface Difference extends Grid {
  readonly count: number;
}

/** Of 255. Compression noise stays under this on flat ground. */
const LEAST_STEP = 32;

/** Whether a value lies well outside the range of the 3 by 3 cells around a place. Noise at an edge stays inside it. */
function isNew(value: number, cells: Buffer, x: number, y: number, { width, height }: Grid): boolean {
  let [darkest, brightest] = [255, 0];
  for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
    for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
      const cell = cells[row * width + column] as number;
      darkest = Math.min(darkest, cell);
      brightest = Math.max(brightest, cell);
    }
  }
  return value < darkest - LEAST_STEP || value > brightest + LEAST_STEP;
}

/** Compares two pictures, and stops once `enoughCount` cells have changed. */
export function findDifference(before: Buffer, after: Buffer, grid: Grid, enoughCount: number): Difference {
  const { width, height } = grid;
  let [count, left, right, top, bottom] = [0, width, -1, height, -1];
  for (let y = 0; y < height && count < enoughCount; y++) {
    const start = y * width;
    if (before.compare(after, start, start + width, start, start + width) === 0) continue;
    for (let x = 0; x < width; x++) {
      const was = before[start + x] as number;
      const is = after[start + x] as number;
      if (Math.abs(is - was) <= LEAST_STEP) continue;
      if (!isNew(is, before, x, y, grid) && !isNew(was, after, x, y, grid)) continue;
      count++;
      [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), y];
    }
  }
  return { count, width: right - left + 1, height: bottom - top + 1 };
}
