import { type Moment, PER_SECOND, toDb } from './moment.js';

/**
 * A linear classifier, fitted to far, reverberant and whispering voices against typing, music, birds and paper. No measure tells
 * them apart alone: a hall holds a voice's partials as a piano does, and a whisper is as high and toneless as paper. Each
 * counts only from `least` to `most`.
 */
const TERMS = {
  /** In thresholds. The network doubts such a voice, but still gives it several times the chance that it gives a noise. */
  logChance: { weight: 1.2, least: -5, most: 0.4 },
  sameness: { weight: -10, least: 0, most: 1 },
  pitchedShare: { weight: 2.8, least: 0, most: 1 },
  lowShareDb: { weight: 1.2, least: -20, most: -5 },
  crestDb: { weight: -1.5, least: 0, most: 10 },
  /** The same by energy, where a brief stroke counts for more. */
  strokeDb: { weight: -1.5, least: 0, most: 10 },
  /** What is struck or plucked spends its time dying away. A voice rises about as much as it falls. */
  fallingShare: { weight: -8, least: 0.57, most: 0.65 },
  aboveBackgroundDb: { weight: 0.28, least: 0, most: 12 },
  /** A voice that was as loud as the speech would have been heard. */
  aboveSpeechDb: { weight: -0.3, least: -10, most: -3 },
  seconds: { weight: 3.5, least: 0, most: 1.5 },
};
const BIAS = 8.7;
const FALL_COUNT = 3;

/** What the moments are compared with. `speechPower` is Infinity until it is known. */
interface Setting {
  readonly backgroundPower: number;
  readonly speechPower: number;
  readonly threshold: number;
}

type Measures = Record<keyof typeof TERMS, number>;

const clamp = (value: number, { least, most }: { least: number; most: number }): number =>
  Math.min(most, Math.max(least, value));

function measure(moments: readonly Moment[], { backgroundPower, speechPower, threshold }: Setting): Measures {
  const mean = (value: (moment: Moment, at: number) => number): number =>
    moments.reduce((sum, moment, at) => sum + value(moment, at), 0) / moments.length;
  const meanPower = mean(({ power }) => power);
  return {
    logChance: mean(({ probability }) => clamp(Math.log(probability / threshold), TERMS.logChance)),
    sameness: mean(({ timbre }) => timbre?.sameness ?? 0),
    pitchedShare: mean(({ pitchHz }) => (pitchHz ? 1 : 0)),
    lowShareDb: toDb(mean(({ timbre }) => timbre?.lowShare ?? 1)),
    crestDb: mean(({ timbre }) => timbre?.crestDb ?? 0),
    strokeDb: mean(({ timbre, power }) => (timbre?.crestDb ?? 0) * power) / meanPower,
    fallingShare: mean(({ power }, at) => (power < (moments.at(at - FALL_COUNT) as Moment).power ? 1 : 0)),
    aboveBackgroundDb: toDb(meanPower) - toDb(backgroundPower),
    aboveSpeechDb: toDb(meanPower) - toDb(speechPower),
    seconds: moments.length / PER_SECOND,
  };
}

/** Above 0 if these moments, which the network missed or doubted, are likely to be speech. */
export function speechLikeness(moments: readonly Moment[], setting: Setting): number {
  const measures = measure(moments, setting);
  const names = Object.keys(TERMS) as (keyof Measures)[];
  return names.reduce((sum, name) => sum + TERMS[name].weight * clamp(measures[name], TERMS[name]), BIAS);
}
