import { isInterlaced } from '../plan/packet-trust.js';
import { cannotMatch, type SeamRecipe } from './recipe.js';

/** Seams have parameter sets of their own, under an id that encoders leave alone. */
const SEAM_SET_ID = 15;

/** x264 declares the lowest profile that holds its pixel format, so the source's must be one that needs its profile. */
const PROFILES: ReadonlyMap<string | undefined, { name: string; formats: RegExp }> = new Map([
  ['Baseline', { name: 'baseline', formats: /^yuvj?420p$/ }],
  ['Constrained Baseline', { name: 'baseline', formats: /^yuvj?420p$/ }],
  ['Main', { name: 'main', formats: /^yuvj?420p$/ }],
  ['High', { name: 'high', formats: /^yuvj?420p$/ }],
  ['High 10', { name: 'high10', formats: /^yuv420p10le$/ }],
  ['High 4:2:2', { name: 'high422', formats: /^yuvj?422p(10le)?$/ }],
]);

export const H264_SEAMS: SeamRecipe = {
  obstacle: (stream) =>
    PROFILES.get(stream.profile)?.formats.test(stream.pixelFormat ?? '') ? undefined : cannotMatch(stream),
  options(stream) {
    const fields = isInterlaced(stream) ? [stream.fieldOrder?.startsWith('t') ? 'tff=1' : 'bff=1'] : [];
    return {
      c: 'libx264',
      // At a fixed quantiser, slower presets only save a few bytes.
      preset: 'superfast',
      profile: PROFILES.get(stream.profile)?.name,
      level: stream.level,
      // A seam declares the source's reorder depth, up to x264's 2. ffmpeg guesses decode timestamps in Matroska from
      // the first depth that it meets.
      bf: Math.min(stream.reorderDepth ?? 0, 2),
      // One quantiser for all frames keeps them above 40 dB PSNR, and needs no look-ahead. x264 counts it 6 higher for
      // each bit past 8.
      qp: stream.pixelFormat?.endsWith('10le') ? 32 : 20,
      'x264-params': [`sps-id=${SEAM_SET_ID}`, 'pbratio=1', 'b-adapt=0', 'scenecut=0', 'weightp=0', ...fields].join(
        ':',
      ),
    };
  },
};
