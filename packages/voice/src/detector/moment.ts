/** Moments last 10 ms. */
export const PER_SECOND = 100;
/** How far back the start of a sound that is not heard as speech can be marked. The last stage holds this many. */
export const MARKING_COUNT = 3 * PER_SECOND;

/** What a window sounds like, whatever its level. */
export interface Timbre {
  /** The cosine similarity of its partials to those of the window before: near 0 for noise, near 1 for a held note. */
  readonly sameness: number;
  /** How far its mean level lies above its usual level: under 1 for a voice, and several for a key or a drum. */
  readonly crestDb: number;
  /** The share of its energy under 2.5 kHz, where birds and paper have little. */
  readonly lowShare: number;
}

/** What is known of 10 ms of sound. Each stage may set `keep`, and none clears it. */
export interface Moment {
  readonly endSeconds: number;
  /** The mean square of the loudest channel, without DC and hum. */
  readonly power: number;
  /** The same of the noise, as far as it is known by now. */
  readonly noisePower: number;
  /** The same of what goes on between the phrases, even or not. It is 0 until there have been some. */
  backgroundPower: number;
  probability: number;
  /** Whether the network was not sure of speech at the first hearing. */
  isMissed: boolean;
  /** These two are known only of a missed sound that rose above the noise. */
  timbre: Timbre | undefined;
  pitchHz: number | undefined;
  keep: boolean;
}

/** Takes moments in order, and gives them back in order once it can change them only within `MARKING_COUNT`. */
export interface Stage {
  add(moment: Moment): Moment[];
  finish?(): Moment[];
}

export const toDb = (power: number): number => 10 * Math.log10(power + 1e-12);
export const fromDb = (db: number): number => 10 ** (db / 10);
