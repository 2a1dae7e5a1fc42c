import { clamp } from '@hushcut/pcm/internal';
import { leastOf } from './arithmetic.js';
import { type Step, Surroundings } from './surroundings.js';

/** A sound lasts if it fills this many frames to each side. A key, a click or a drop of rain does not. */
const LASTING_FRAMES = 5;
/** Doubt begins where the network would take this share of a lasting sound, and is whole at twice that. */
const DOUBTFUL_LOSS = 0.008;
const LOSS_FRAMES = 30;
/** It reaches this far to each side, over a tune's beats and rests. */
const DOUBT_FRAMES = 75;
/** In the bands of vowels, the network takes nothing under the steady noise, where a faint voice may be. */
const VOWEL_BANDS = 10;

/** The arrays have a value for each band. */
export interface Bands {
  readonly powers: readonly number[];
  readonly noise: readonly number[];
  /** What the network would keep. */
  gains: readonly number[];
}

/** Bands with much noise count for less, or a fan would outweigh a whisper. */
const weigh = (powers: readonly number[], { noise }: Bands): number =>
  powers.reduce((sum, power, band) => sum + power / Math.sqrt(noise[band] as number), 0);

const overNoise = (powers: readonly number[], { noise }: Bands, share: number): number[] =>
  powers.map((power, band) => Math.max(0, power - share * (noise[band] as number)));

/**
 * The network takes music, laughter and faint voices for noise. So it may not take what lasts and stands above the
 * steady noise, and where it would, it is doubted. Raises each frame's gains to what is safe.
 */
export function guard<Frame extends Bands>(): Step<Frame, { readonly frame: Frame; readonly doubt: number }> {
  const heard = new Surroundings<{ frame: Frame; size: number }>(2 * LASTING_FRAMES);
  const weighed = new Surroundings<{ frame: Frame; lasting: number[]; loss: number }>(LOSS_FRAMES);
  const judged = new Surroundings<{ frame: Frame; doubt: number }>(DOUBT_FRAMES);

  /** The loss is set against the loudest frame near by, so that the echo of a key counts for little. */
  function findLoss(frame: Frame) {
    const lasting = overNoise(leastOf(heard.near(LASTING_FRAMES).map(({ frame }) => frame.powers)), frame, 0.8);
    const lost = lasting.map((power, band) => power * (1 - (frame.gains[band] as number)) ** 2);
    const loudest = Math.max(...heard.near().map(({ size }) => size)) + weigh(frame.noise, frame) / 10;
    return { frame, lasting, loss: weigh(lost, frame) / loudest };
  }

  function spare(frame: Frame) {
    const near = weighed.near(LASTING_FRAMES + 1);
    frame.gains = frame.gains.map((gain, band) => {
      const lasting = near.reduce((most, { lasting }) => Math.max(most, lasting[band] as number), 0);
      const spared = lasting / 2 + (band < VOWEL_BANDS ? (frame.noise[band] as number) : 0);
      return clamp(Math.max(gain, Math.sqrt(spared / (frame.powers[band] as number))));
    });
    const loss = weighed.near().reduce((sum, { loss }, _, all) => sum + loss / all.length, 0);
    return { frame, doubt: clamp(loss / DOUBTFUL_LOSS - 1) };
  }

  return (next) => {
    const first = heard.add(next && { frame: next, size: weigh(overNoise(next.powers, next, 1), next) });
    const second = weighed.add(first && findLoss(first.frame));
    const third = judged.add(second && spare(second.frame));
    return third && { ...third, doubt: judged.near().reduce((most, { doubt }) => Math.max(most, doubt), 0) };
  };
}
