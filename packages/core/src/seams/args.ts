import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { type Dialect, LOG_ARGS, streamOptions } from '@hushcut/ffmpeg/internal';
import { CUT_INPUT_ARGS, DROP_LEAD_IN } from '../plan/cut-stream.js';
import { usualFrameRate } from '../plan/frame-rate.js';
import { needsSeams } from '../plan/packet-trust.js';
import { keepSizeFilters, pictureTags } from '../plan/picture.js';
import { AV1_SEAMS } from './av1.js';
import { H264_SEAMS } from './h264.js';
import { HEVC_SEAMS } from './hevc.js';
import type { SeamRecipe } from './recipe.js';
import { VP9_SEAMS } from './vp9.js';

const RECIPES: ReadonlyMap<string | undefined, readonly SeamRecipe[]> = new Map([
  ['h264', [H264_SEAMS]],
  ['hevc', [HEVC_SEAMS]],
  ['vp9', [VP9_SEAMS]],
  ['av1', AV1_SEAMS],
]);

/** The ways to try, in order. */
export function seamRecipes({ codec }: VideoStreamInfo): readonly SeamRecipe[] {
  return RECIPES.get(codec) ?? [];
}

/** Why the stream needs seams and none can be made to match it, or undefined. */
export function whyNoSeams(stream: VideoStreamInfo): string | undefined {
  if (!needsSeams(stream)) return undefined;
  const [recipe] = seamRecipes(stream);
  return recipe ? recipe.obstacle(stream) : `${stream.codec} cannot be spliced`;
}

function encodeArgs(stream: VideoStreamInfo, recipe: SeamRecipe, firstFilter: string, dialect: Dialect): string[] {
  const { num, den } = usualFrameRate(stream);
  const tags = pictureTags(stream);
  const pixelFormat = recipe.pixelFormat?.(stream) ?? stream.pixelFormat;
  const filters = [firstFilter, ...keepSizeFilters(stream), `format=${pixelFormat}`, ...tags.filters];
  return [
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', {
      filter: filters.join(','),
      ...tags.options,
      enc_time_base: `${den}:${num}`,
      ...recipe.options(stream),
    }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** Re-encodes one seam, from NUT on stdin to NUT on stdout. */
export function seamArgs(stream: VideoStreamInfo, recipe: SeamRecipe, dialect: Dialect): string[] {
  return [...LOG_ARGS, ...CUT_INPUT_ARGS, '-i', 'pipe:0', ...encodeArgs(stream, recipe, DROP_LEAD_IN, dialect)];
}

/** Encodes one blank frame as a seam would be, to learn whether that works and what header it has. */
export function trialSeamArgs(stream: VideoStreamInfo, recipe: SeamRecipe, dialect: Dialect): string[] {
  const { num, den } = usualFrameRate(stream);
  const blank = `color=size=${stream.width}x${stream.height}:rate=${num}/${den}`;
  return [
    ...LOG_ARGS,
    '-f',
    'lavfi',
    '-i',
    blank,
    '-frames:v',
    '1',
    ...encodeArgs(stream, recipe, 'setsar=0', dialect),
  ];
}
