/** The size of a picture, or of one of its planes, in cells of a byte each. */
export interface Grid {
  readonly width: number;
  readonly height: number;
}

/** The cells that have changed, and the box around them. */
export interface Difference extends Grid {
  readonly count: number;
}

/** Brightness, or one of the two colour differences. */
export interface Plane extends Grid {
  /** The least change of a cell that counts, of 255. */
  readonly leastStep: number;
  /** Whether a cell counts only with a patch of others. A camera's colour noise is strong, but scattered. */
  readonly needsPatch?: boolean;
}

/** Whether a value lies well outside the range of the 3 by 3 cells around a place. Noise at an edge stays inside it. */
function isNew(value: number, cells: Buffer, x: number, y: number, { width, height, leastStep }: Plane): boolean {
  let [darkest, brightest] = [255, 0];
  for (let row = Math.max(0, y - 1); row <= Math.min(height - 1, y + 1); row++) {
    for (let column = Math.max(0, x - 1); column <= Math.min(width - 1, x + 1); column++) {
      const cell = cells[row * width + column] as number;
      darkest = Math.min(darkest, cell);
      brightest = Math.max(brightest, cell);
    }
  }
  return value < darkest - leastStep || value > brightest + leastStep;
}

/** Whether the 2 by 2 cells from a place on have all changed, and in the same direction. */
function isPatch(before: Buffer, after: Buffer, x: number, y: number, { width, height, leastStep }: Plane): boolean {
  if (x + 1 >= width || y + 1 >= height) return false;
  const at = y * width + x;
  const steps = [at, at + 1, at + width, at + width + 1].map(
    (cell) => (after[cell] as number) - (before[cell] as number),
  );
  return Math.min(...steps) > leastStep || Math.max(...steps) < -leastStep;
}

/** Compares a plane of two pictures, and stops once `enoughCount` cells have changed. */
export function findDifference(before: Buffer, after: Buffer, plane: Plane, enoughCount: number): Difference {
  const { width, height, leastStep } = plane;
  let [count, left, right, top, bottom] = [0, width, -1, height, -1];
  for (let y = 0; y < height && count < enoughCount; y++) {
    const start = y * width;
    if (before.compare(after, start, start + width, start, start + width) === 0) continue;
    for (let x = 0; x < width; x++) {
      const was = before[start + x] as number;
      const is = after[start + x] as number;
      if (Math.abs(is - was) <= leastStep) continue;
      if (!isNew(is, before, x, y, plane) && !isNew(was, after, x, y, plane)) continue;
      if (plane.needsPatch && !isPatch(before, after, x, y, plane)) continue;
      count++;
      [left, right, top, bottom] = [Math.min(left, x), Math.max(right, x), Math.min(top, y), y];
    }
  }
  return { count, width: right - left + 1, height: bottom - top + 1 };
}
