import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { usualFrameRate } from '@hushcut/ffmpeg/internal';
import type { SeamRecipe } from './recipe.js';

/** In the order of the encoder's numbers. */
const PRORES_PROFILES = ['Proxy', 'LT', 'Standard', 'HQ', '4444', 'XQ'];

/** DNxHD has three levels of compression, which its encoder knows by nominal rates that are not the true ones. */
function dnxhdRate(stream: VideoStreamInfo): string | undefined {
  const { bitRate, width = 0, height = 0 } = stream;
  const { num, den } = usualFrameRate(stream);
  if (!bitRate) return undefined;
  const bitsPerPixel = (bitRate * den) / (num * width * height);
  if (bitsPerPixel < 1) return '36M';
  if (bitsPerPixel < 3) return '145M';
  return height === 720 ? '220M' : '185M';
}

function codingOf(stream: VideoStreamInfo): ReturnType<SeamRecipe['options']> {
  const { codec, profile = '' } = stream;
  if (codec === 'prores') {
    // The usual encoder is several times as fast, but older versions of it have no 4:4:4.
    return { c: /4444|XQ/.test(profile) ? 'prores_ks' : 'prores', profile: PRORES_PROFILES.indexOf(profile) };
  }
  // NUT knows no tag of its own for DNxHD.
  if (codec === 'dnxhd') return { profile: profile.toLowerCase().replace(' ', '_'), b: dnxhdRate(stream), tag: 'AVdn' };
  if (codec === 'mjpeg' || codec === 'speedhq') return { q: 2 };
  return codec === 'ffv1' ? { level: 3 } : {};
}

/** Video whose frames stand alone has seams only for dissolves. */
export const INTRA_SEAMS: SeamRecipe = {
  style: { sharesEncoder: true },
  formats: /^/,
  // With more threads, these encoders hold frames back.
  options: (stream) => ({ c: stream.codec, g: 1, threads: 1, ...codingOf(stream) }),
};
