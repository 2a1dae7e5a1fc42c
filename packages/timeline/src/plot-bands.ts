import type { KeptSpan } from './cut-list.js';

interface Band {
  readonly firstColumn: number;
  columnCount: number;
  /** How much of each column is covered, from 0.1 to 1. */
  readonly share: number;
}

/** Spans as runs of pixel columns, so that a drawing does not grow with their number. */
export function toBands(spans: readonly KeptSpan[], seconds: number, columnCount: number): Band[] {
  const covered = new Float64Array(columnCount);
  for (const { start, end } of spans) {
    const from = (start / seconds) * columnCount;
    const to = Math.min(columnCount, (end / seconds) * columnCount);
    for (let column = Math.floor(from); column < to; column++) {
      covered[column] = (covered[column] ?? 0) + Math.min(to, column + 1) - Math.max(from, column);
    }
  }
  const bands: Band[] = [];
  for (const [column, exact] of covered.entries()) {
    if (exact < 1e-6) continue;
    const share = Math.max(0.1, Math.round(exact * 10) / 10);
    const last = bands.at(-1);
    if (last?.share === share && last.firstColumn + last.columnCount === column) last.columnCount++;
    else bands.push({ firstColumn: column, columnCount: 1, share });
  }
  return bands;
}
