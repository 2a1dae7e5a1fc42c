/** Levenshtein's. */
function editDistance(from: string, to: string): number {
  let row = Array.from({ length: to.length + 1 }, (_, index) => index);
  for (const letter of from) {
    const above = row;
    row = [(above[0] as number) + 1];
    for (let index = 0; index < to.length; index++) {
      const replaced = (above[index] as number) + (letter === to[index] ? 0 : 1);
      row.push(Math.min(replaced, (above[index + 1] as number) + 1, (row[index] as number) + 1));
    }
  }
  return row.at(-1) as number;
}

const plain = (name: string): string => name.toLowerCase().replace(/[-_]|(seconds|secs?|ms|db)$/g, '');

/** The name that `given` most likely means, whatever its case and unit. `spellings` pairs each spelling with its name. */
export function nearestName(given: string, spellings: readonly (readonly [string, string])[]): string | undefined {
  const wanted = plain(given.slice(0, 64));
  return spellings
    .map(([spelling, name]) => ({ name, distance: editDistance(wanted, plain(spelling)) }))
    .filter(({ distance }) => distance <= wanted.length / 3)
    .sort((a, b) => a.distance - b.distance)[0]?.name;
}
