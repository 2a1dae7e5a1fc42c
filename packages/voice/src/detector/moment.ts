/** Moments last 10 ms. */
export const PER_SECOND = 100;

/** What is known of 10 ms of sound. Each stage may set `keep`, and none clears it. */
export interface Moment {
  readonly endSeconds: number;
  /** The mean square of the loudest channel, without DC and hum. */
  readonly power: number;
  probability: number;
  keep: boolean;
}

/** Takes moments in order, and gives them back in order once it can no longer change them. */
export interface Stage {
  add(moment: Moment): Moment[];
  finish(): Moment[];
}

export const toDb = (power: number): number => 10 * Math.log10(power + 1e-12);
export const fromDb = (db: number): number => 10 ** (db / 10);
