/** The last index whose item passes, in a list where those that do come first; or -1. */
export function lastPassing<T>(list: ArrayLike<T>, passes: (item: T) => boolean): number {
  let low = 0;
  for (let high = list.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (passes(list[middle] as T)) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}
