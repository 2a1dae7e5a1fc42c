// A rough model of speech: enough to tell where known letters fall, in any language.
import type { Word } from '@hushcut/words';
import anyAscii from 'any-ascii';
import type { Features } from './features.js';

/** For each kind of sound: its usual length in steps, and the mean and the spread of each feature. */
export const SOUNDS = {
  vowel: { steps: 6, means: [0.64, -0.17, 0.01, -0.39, 1.94], spreads: [0.3, 0.27, 0.32, 0.33, 0.63] },
  hum: { steps: 5, means: [0.45, -0.23, -0.07, -0.21, 1.77], spreads: [0.26, 0.22, 0.26, 0.29, 0.59] },
  hiss: { steps: 9, means: [0.16, -0.06, 0.08, 0.63, 2.11], spreads: [0.08, 0.15, 0.16, 0.39, 0.56] },
  stop: { steps: 4, means: [0.25, -0.09, -0.01, -0.08, 1.86], spreads: [0.21, 0.2, 0.19, 0.23, 0.62] },
  /** The vowel of a hesitation, and the "m" that may end it. */
  held: { steps: 40, means: [0.63, 0.18, -0.21, -0.39, 1.52], spreads: [0.32, 0.19, 0.2, 0.28, 0.59] },
  heldHum: { steps: 20, means: [0.45, -0.23, -0.07, -0.21, 1.52], spreads: [0.26, 0.22, 0.26, 0.29, 0.59] },
  pause: { steps: 0, means: [0.12, -0.04, -0.02, 0.01, 1.31], spreads: [0.1, 0.14, 0.11, 0.13, 0.42] },
};
export type Sound = keyof typeof SOUNDS;
export const KINDS = Object.keys(SOUNDS) as Sound[];

/** Each match is one sound, or none, as is the `e` that ends many English and French words. */
const SPELLING =
  /(?<=[aeiouy].+)e$|gh|(?<vowel>[aeiou]+|\By)|(?<hiss>[scz]h|[szxj]+|c(?=[eiy])|t(?=io))|(?<hum>ng|(?<m>[mnlrwy])\k<m>?)|(?<stop>[tpw]h|ck|(?<t>[a-z])\k<t>?)/g;

export function soundsOf({ text, isFiller }: Word): Sound[] {
  // A digit is taken for one syllable.
  const letters = anyAscii(text)
    .toLowerCase()
    .replace(/\d/g, 'tan')
    .replace(/[^a-z]/g, '');
  if (isFiller) return letters.endsWith('m') ? ['held', 'heldHum'] : ['held'];
  const sounds = [...letters.matchAll(SPELLING)].flatMap(({ groups }) => KINDS.find((kind) => groups?.[kind]) ?? []);
  return sounds.includes('vowel') ? sounds : [...sounds, 'vowel'];
}

/** How unlike a sound a step is: a negative log likelihood, by Student's t, so that no one feature says too much. */
export function costOf(sound: Sound, features: Features): number {
  const { means, spreads } = SOUNDS[sound];
  return features.reduce((sum, value, at) => {
    const spread = spreads[at] as number;
    return sum + Math.log(spread) + 2.5 * Math.log1p(((value - (means[at] as number)) / spread) ** 2 / 4);
  }, 0);
}
