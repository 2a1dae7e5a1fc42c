/**
 * The fate of the source from the end of the previous decision (or from zero) up to `untilFlicks`.
 * A run of decisions describes a recording while it is still being read; the last may reach to `Infinity`.
 */
export interface Decision {
  readonly untilFlicks: number;
  /** 1 keeps the stretch as it is, and 0 drops it. */
  readonly speed: number;
}
