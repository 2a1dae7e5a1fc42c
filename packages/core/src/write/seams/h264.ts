import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { isInterlaced } from '@hushcut/ffmpeg/internal';
import { coarsestStandInQp, type QuantiserScale, seamQuantiser } from './quantiser.js';
import type { SeamRecipe } from './recipe.js';

type Options = ReturnType<SeamRecipe['options']>;

/** Where seams have an SPS of their own, it has an id that encoders leave alone. */
const SEAM_SET_ID = 15;

/** x264 declares the lowest profile that holds its pixel format, so the source's must be one that needs its profile. */
const FORMATS = {
  Baseline: /^yuvj?420p$/,
  'Constrained Baseline': /^yuvj?420p$/,
  Main: /^yuvj?420p$/,
  High: /^yuvj?420p$/,
  'High 10': /^yuv420p10le$/,
  'High 4:2:2': /^yuvj?422p(10le)?$/,
};

const QP: QuantiserScale = { fine: 20, margin: 4, perHalving: 8, starved: Infinity };
/** For a source of so few bits that a seam's count. They leave the PPS as it is, and nearly treble x264's time. */
const THRIFTY = ['subme=5', 'me=hex', 'partitions=p8x8,i8x8,i4x4', 'trellis=1', 'psy=0'];
/** Each thread codes a slice, which takes bits and has a header to rewrite. */
const MAX_SLICES = 4;

function x264(stream: VideoStreamInfo, qp: number, parameters: readonly string[]): Options {
  return {
    c: 'libx264',
    // At a fixed quantiser, slower presets only save a few bytes. This one also makes no I_PCM macroblock.
    preset: 'superfast',
    profile: stream.profile?.toLowerCase().replace(/constrained|\W/g, ''),
    level: stream.level,
    // One quantiser for all frames needs no look-ahead. x264 counts it 6 higher for each bit past 8.
    qp: qp + (stream.pixelFormat?.endsWith('10le') ? 12 : 0),
    // `stitchable` keeps the quantiser out of the PPS.
    'x264-params': ['stitchable=1', 'scenecut=0', 'weightp=0', ...parameters].join(':'),
  };
}

const UNDER_SOURCE_SPS: SeamRecipe = {
  style: { sharesHeader: true, sharesEncoder: true },
  formats: FORMATS,
  obstacle: (stream) => (isInterlaced(stream) ? 'the video is interlaced' : undefined),
  options(stream, { quality, threads = 1 }) {
    const qp = Math.min(seamQuantiser(QP, quality), coarsestStandInQp(quality));
    const effort = qp > QP.fine + QP.margin && !quality?.hasLongSeams ? THRIFTY : [];
    const chain = { tune: 'zerolatency', 'forced-idr': 1, threads: Math.min(threads, MAX_SLICES) };
    return { ...chain, ...x264(stream, qp, ['ref=1', 'keyint=infinite', ...effort]) };
  },
};

/**
 * For fields, several SPS or a header that is not understood. The seam's SPS matches the source's profile, level, pixel
 * format, aspect, colour tags, field order, reorder depth and reference count, and both are repeated at every keyframe.
 */
const UNDER_OWN_SPS: SeamRecipe = {
  formats: FORMATS,
  options(stream, { quality }) {
    const fields = isInterlaced(stream) ? [stream.fieldOrder?.startsWith('t') ? 'tff=1' : 'bff=1'] : [];
    return {
      // A seam declares the source's reorder depth, up to x264's 2. ffmpeg guesses decode timestamps in Matroska from
      // the first depth that it meets.
      bf: Math.min(stream.reorderDepth ?? 0, 2),
      ...x264(stream, seamQuantiser(QP, quality), [`sps-id=${SEAM_SET_ID}`, 'pbratio=1', 'b-adapt=0', ...fields]),
    };
  },
};

export const H264_SEAMS: readonly SeamRecipe[] = [UNDER_SOURCE_SPS, UNDER_OWN_SPS];
