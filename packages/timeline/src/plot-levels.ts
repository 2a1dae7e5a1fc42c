export interface LevelRange {
  readonly lowDb: number;
  readonly highDb: number;
}

const MAX_RANGES = 2048;
const SECONDS_PER_LEVEL = 0.01;

function joined(a: LevelRange, b: LevelRange = a): LevelRange {
  return { lowDb: Math.min(a.lowDb, b.lowDb), highDb: Math.max(a.highDb, b.highDb) };
}

/** The lowest and highest level of equal stretches of time. When they grow too many, neighbours are joined. */
export class LevelRanges {
  #ranges: LevelRange[] = [];
  #levelsPerRange = 1;
  #levelCount = 0;

  get ranges(): readonly LevelRange[] {
    return this.#ranges;
  }

  get secondsPerRange(): number {
    return this.#levelsPerRange * SECONDS_PER_LEVEL;
  }

  get seconds(): number {
    return this.#levelCount * SECONDS_PER_LEVEL;
  }

  add(db: number): void {
    if (this.#levelCount === MAX_RANGES * this.#levelsPerRange) {
      this.#ranges = this.#ranges.flatMap((range, index, all) => (index % 2 ? [] : joined(range, all[index + 1])));
      this.#levelsPerRange *= 2;
    }
    const index = Math.floor(this.#levelCount++ / this.#levelsPerRange);
    this.#ranges[index] = joined({ lowDb: db, highDb: db }, this.#ranges[index]);
  }
}
