import { usualFrameRate } from '../plan/frame-rate.js';
import type { VideoStreamInfo } from '../probe/types.js';
import type { Dialect } from '../process/dialect.js';
import { CUT_INPUT_ARGS, DROP_LEAD_IN, LOG_ARGS, streamOptions } from './common.js';
import { keepSizeFilters, lookOf } from './picture.js';

/** Seams have parameter sets of their own, under an id that encoders leave alone. */
const SEAM_SET_ID = 15;

const X264_PROFILES: Readonly<Record<string, string>> = {
  Baseline: 'baseline',
  'Constrained Baseline': 'baseline',
  Main: 'main',
  High: 'high',
};

/** Why no seam can be made to match this stream, or undefined if one can. */
export function whyNoSeams({
  codec,
  profile = 'unknown',
  pixelFormat = 'unknown',
}: VideoStreamInfo): string | undefined {
  if (codec !== 'h264') return `${codec} cannot be spliced`;
  if (!X264_PROFILES[profile] || !/^yuvj?420p$/.test(pixelFormat))
    return `seams cannot match ${profile} ${pixelFormat}`;
  return undefined;
}

function encodeArgs(stream: VideoStreamInfo, firstFilter: string, dialect: Dialect): string[] {
  const { num, den } = usualFrameRate(stream);
  const look = lookOf(stream);
  const fields = look.options.flags ? [stream.fieldOrder?.startsWith('t') ? 'tff=1' : 'bff=1'] : [];
  const filters = [firstFilter, ...keepSizeFilters(stream), `format=${stream.pixelFormat}`, ...look.filters];
  return [
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', {
      filter: filters.join(','),
      ...look.options,
      enc_time_base: `${den}:${num}`,
      c: 'libx264',
      preset: 'veryfast',
      profile: X264_PROFILES[stream.profile ?? ''],
      level: stream.level,
      // Without B frames a seam never reorders deeper than the source. The cap keeps it above 40 dB PSNR.
      bf: 0,
      crf: 18,
      qmax: 20,
      'x264-params': [`sps-id=${SEAM_SET_ID}`, ...fields].join(':'),
    }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** Re-encodes one seam, from NUT on stdin to NUT on stdout. */
export function seamArgs(stream: VideoStreamInfo, dialect: Dialect): string[] {
  return [...LOG_ARGS, ...CUT_INPUT_ARGS, '-i', 'pipe:0', ...encodeArgs(stream, DROP_LEAD_IN, dialect)];
}

/** Encodes one blank frame as a seam would be, to learn whether that works and what header it has. */
export function trialSeamArgs(stream: VideoStreamInfo, dialect: Dialect): string[] {
  const { num, den } = usualFrameRate(stream);
  const blank = `color=size=${stream.width}x${stream.height}:rate=${num}/${den}`;
  return [...LOG_ARGS, '-f', 'lavfi', '-i', blank, '-frames:v', '1', ...encodeArgs(stream, 'setsar=0', dialect)];
}
