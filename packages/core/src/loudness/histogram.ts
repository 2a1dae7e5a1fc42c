// The gates of EBU R 128 (ITU-R BS.1770).
const ABSOLUTE_GATE_LUFS = -70;
const RELATIVE_GATE_LU = -10;
/** The loudest three seconds are taken to be the microphone's own speaker. */
const OWN_BLOCK_COUNT = 30;
/** The two ways to gate differ by less than this, unless others' voices fill much of the time. */
const IDLE_LU = 1.5;

/** Counts a track's momentary loudnesses, by the tenth of an LU in which ffmpeg gives them. */
export class LoudnessHistogram {
  readonly #counts = new Map<number, number>();

  add(lufs: number): void {
    if (lufs > ABSOLUTE_GATE_LUFS) this.#counts.set(lufs, (this.#counts.get(lufs) ?? 0) + 1);
  }

  /** The integrated loudness. NaN if all is silent. */
  get integratedLufs(): number {
    return this.#meanAbove(this.#meanAbove(ABSOLUTE_GATE_LUFS) + RELATIVE_GATE_LU);
  }

  /** The loudness where a microphone's own speaker talks: the gate is lowered from the top, until it settles. */
  get ownLufs(): number {
    let count = 0;
    const loudestFirst = [...this.#counts].sort(([a], [b]) => b - a);
    let [lufs = Number.NaN] =
      loudestFirst.find(([, blocks]) => {
        count += blocks;
        return count >= OWN_BLOCK_COUNT;
      }) ?? [];
    for (let last = Infinity; Math.abs(last - lufs) > 0.01; lufs = this.#meanAbove(lufs + RELATIVE_GATE_LU))
      last = lufs;
    return lufs;
  }

  /** Whether what it picks up of others drags the integrated loudness down. */
  get isMostlyIdle(): boolean {
    return this.ownLufs - this.integratedLufs > IDLE_LU;
  }

  #meanAbove(gateLufs: number): number {
    let [energy, count] = [0, 0];
    for (const [lufs, blocks] of this.#counts) {
      if (lufs <= gateLufs) continue;
      energy += blocks * 10 ** (lufs / 10);
      count += blocks;
    }
    return 10 * Math.log10(energy / count);
  }
}
