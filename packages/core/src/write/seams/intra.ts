import type { SeamRecipe } from './recipe.js';

type Options = ReturnType<SeamRecipe['options']>;

/** In the order of the encoder's numbers. */
const PRORES_PROFILES = ['Proxy', 'LT', 'Standard', 'HQ', '4444', 'XQ'];

function codingOf(codec: string | undefined, profile = ''): Options {
  if (codec === 'prores') {
    // The usual encoder is several times as fast, but older versions of it have no 4:4:4.
    return { c: /4444|XQ/.test(profile) ? 'prores_ks' : 'prores', profile: PRORES_PROFILES.indexOf(profile) };
  }
  if (codec === 'dnxhd') return { profile: profile.toLowerCase().replace(' ', '_') };
  if (codec === 'mjpeg' || codec === 'speedhq') return { q: 2 };
  return codec === 'ffv1' ? { level: 3 } : {};
}

/** Video whose frames stand alone has seams only for dissolves, an intro and an outro. */
export const INTRA_SEAMS: SeamRecipe = {
  style: { sharesEncoder: true },
  formats: /^/,
  // With more threads, these encoders hold frames back.
  options: ({ codec, profile, bitRate }) => ({ c: codec, g: 1, threads: 1, b: bitRate, ...codingOf(codec, profile) }),
};
