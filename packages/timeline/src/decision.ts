/**
 * The fate of the source from the end of the previous decision (or from its start) up to `untilFlicks`.
 * A run of decisions describes a recording while it is still being read; the last may reach to `Infinity`.
 */
export interface Decision {
  readonly untilFlicks: number;
  /** 1 keeps the stretch as it is, 0 drops it, and any other number plays it that many times as fast. */
  readonly speed: number;
  /** Its end is no mere margin, so a frame as long as a syllable is divided there rather than kept whole. */
  readonly isExact?: boolean;
}
