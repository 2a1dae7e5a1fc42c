/** Neighbours in groups. `opens` is given an item, the one before it, and the first of that one's group. */
export function* groups<T>(items: Iterable<T>, opens: (item: T, before: T, first: T) => boolean): Generator<T[]> {
  let group: T[] = [];
  for (const item of items) {
    if (group.length > 0 && opens(item, group.at(-1) as T, group[0] as T)) {
      yield group;
      group = [];
    }
    group.push(item);
  }
  if (group.length > 0) yield group;
}
