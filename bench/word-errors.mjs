// Scores a transcript against the true words.
const keyOf = ({ text }) => text.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
export const isFiller = (word) => /^(u+h+m*|u+m+)$/.test(keyOf(word));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

/** The fewest words to change, add or drop, and the pairs that then agree. Case and punctuation do not count. */
export function compareWords(truth, heard) {
  const [a, b] = [truth.map(keyOf), heard.map(keyOf)];
  const costs = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  for (let i = 1; i <= a.length; i++) {
    const [above, row] = [costs[i - 1], [i]];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(above[j] + 1, row[j - 1] + 1, above[j - 1] + Number(a[i - 1] !== b[j - 1]));
    }
    costs.push(row);
  }
  const pairs = [];
  for (let [i, j] = [a.length, b.length]; i > 0 && j > 0; ) {
    if (a[i - 1] === b[j - 1]) pairs.unshift([truth[--i], heard[--j]]);
    else if (costs[i][j] === costs[i - 1][j] + 1) i--;
    else if (costs[i][j] === costs[i][j - 1] + 1) j--;
    else [i, j] = [i - 1, j - 1];
  }
  return { errorCount: costs[a.length][b.length], pairs };
}

/** How far off each start and each end is, in seconds. */
export const edgeErrors = (pairs) =>
  pairs.flatMap(([truth, heard]) => ['startSeconds', 'endSeconds'].map((edge) => Math.abs(truth[edge] - heard[edge])));
