/** Takes consecutive levels in dBFS, and how many came before them in this pass. */
export type LevelFeed = (dbs: readonly number[], firstIndex: number) => void;

/** Hands each window's level to `onLevels` once, however many passes measure it. */
export function feedOnce(onLevels: (dbs: readonly number[]) => void): LevelFeed {
  let givenCount = 0;
  return (dbs, firstIndex) => {
    const fresh = dbs.slice(givenCount - firstIndex);
    givenCount += fresh.length;
    if (fresh.length > 0) onLevels(fresh);
  };
}
