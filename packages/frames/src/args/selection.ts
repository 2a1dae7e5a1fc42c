/** Leaves room on Windows, whose command lines hold 32,767 characters. */
const MAX_EXPRESSION_LENGTH = 24_000;

interface Progression {
  readonly first: number;
  last: number;
  step: number;
}

function progressionsOf(indices: readonly number[]): Progression[] {
  const found: Progression[] = [];
  for (const index of indices) {
    const open = found.at(-1);
    if (open && (open.first === open.last || index - open.last === open.step)) {
      open.step = index - open.last;
      open.last = index;
    } else {
      found.push({ first: index, last: index, step: 1 });
    }
  }
  return found;
}

/** A binary search, since ffmpeg evaluates it for every frame and limits its depth. */
function search(progressions: readonly Progression[]): string {
  const half = progressions.length >> 1;
  const { first, last, step } = progressions[half] as Progression;
  if (half > 0) return `if(lt(n,${first}),${search(progressions.slice(0, half))},${search(progressions.slice(half))})`;
  return `between(n,${first},${last})*not(mod(n-${first},${step}))`;
}

/** Filters that end the stream after the last of these rising indices, and the frames they pass: these, or more. */
export function selectionOf(indices: readonly number[]): { filters: string[]; passed: readonly number[] } {
  const [first = 0] = indices;
  const last = indices.at(-1) ?? 0;
  const expression = search(progressionsOf(indices));
  if (expression.length > MAX_EXPRESSION_LENGTH) {
    return selectionOf(Array.from({ length: last - first + 1 }, (_, offset) => first + offset));
  }
  return { filters: [`trim=end_frame=${last + 1}`, `select='${expression}'`], passed: indices };
}
