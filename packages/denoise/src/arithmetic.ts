/** For each place, the least of all rows. */
export function leastOf(rows: readonly (readonly number[])[]): number[] {
  const least = (rows[0] as number[]).slice();
  for (const row of rows)
    for (let at = 0; at < row.length; at++)
      if ((row[at] as number) < (least[at] as number)) least[at] = row[at] as number;
  return least;
}

/** By linear interpolation. The last value goes on. */
export function between(values: ArrayLike<number>, place: number): number {
  const whole = place | 0;
  const lower = values[whole] as number;
  return whole + 1 < values.length ? lower + (place - whole) * ((values[whole + 1] as number) - lower) : lower;
}
