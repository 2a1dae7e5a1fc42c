import leven from 'leven';

const plain = (name: string): string => name.toLowerCase().replace(/[-_]|(seconds|secs?|ms|db)$/g, '');

/** The name that `given` most likely means, whatever its case and unit. `spellings` pairs each spelling with its name. */
export function nearestName(given: string, spellings: readonly (readonly [string, string])[]): string | undefined {
  const wanted = plain(given.slice(0, 64));
  return spellings
    .map(([spelling, name]) => ({ name, distance: leven(wanted, plain(spelling)) }))
    .filter(({ distance }) => distance <= wanted.length / 3)
    .sort((a, b) => a.distance - b.distance)[0]?.name;
}
