import { dissolveFilters } from '@hushcut/cut/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  CUT_INPUT_ARGS,
  decodingArgs,
  keepSizeFilters,
  LOG_ARGS,
  pictureTags,
  streamOptions,
  threadLimit,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';
import type { Recording } from '../../job/tracks.js';
import { shownFrameFilters, withThreads } from '../video-encoder.js';
import { AV1_SEAMS } from './av1.js';
import { H264_SEAMS } from './h264.js';
import { HEVC_SEAMS } from './hevc.js';
import type { SeamRecipe, SeamSource } from './recipe.js';
import { VP8_SEAMS } from './vp8.js';
import { VP9_SEAMS } from './vp9.js';

/** The ways to try, in order. */
export const SEAM_RECIPES: ReadonlyMap<string | undefined, readonly SeamRecipe[]> = new Map([
  ['h264', H264_SEAMS],
  ['hevc', HEVC_SEAMS],
  ['vp8', [VP8_SEAMS]],
  ['vp9', [VP9_SEAMS]],
  ['av1', AV1_SEAMS],
]);

/** One way to make one track's seams. */
export interface SeamEncoding {
  readonly stream: VideoStreamInfo;
  readonly recipe: SeamRecipe;
  readonly source: SeamSource;
  readonly recording: Recording;
  readonly dissolveSeconds?: number;
}

/** All that follows the input, for frames that come through `firstFilters`. */
export function encodeArgs({ stream, recipe, source, recording }: SeamEncoding, firstFilters: string): string[] {
  const { dialect } = recording;
  const threads = threadLimit(recording) && (source.threads ?? 1);
  const { num, den } = usualFrameRate(stream);
  const tags = pictureTags(stream);
  // Older versions of ffmpeg would squeeze the range of `yuvj420p` on its way to x265.
  const pixelFormat = stream.codec === 'hevc' ? stream.pixelFormat?.replace('yuvj', 'yuv') : stream.pixelFormat;
  // Under the source's header, which may crop them, pictures are padded on the right and below.
  const tools = recipe.style?.sharesHeader ? source.tools : undefined;
  const coded = tools && { width: tools.pic_width_in_luma_samples, height: tools.pic_height_in_luma_samples };
  const padding = coded ? [`pad=${coded.width}:${coded.height}:0:0`] : [];
  const filters = [
    firstFilters,
    ...keepSizeFilters(stream, 'pc', coded),
    ...padding,
    `format=${pixelFormat}`,
    ...tags.filters,
  ];
  return [
    ...dialect.frameTiming('passthrough'),
    ...streamOptions('v', {
      filter: filters.join(','),
      ...tags.options,
      enc_time_base: `${den}:${num}`,
      force_key_frames: recipe.style?.sharesEncoder ? `expr:not(mod(floor(t*${num}/${den}+0.5),2))` : undefined,
      ...withThreads(recipe.options(stream, source), threads, dialect),
    }),
    ...['-f', 'nut', 'pipe:1'],
  ];
}

/** Re-encodes seams, from NUT on stdin to NUT on stdout. */
export function seamArgs(encoding: SeamEncoding): string[] {
  const { stream, dissolveSeconds } = encoding;
  const dissolve = dissolveFilters({ frameRate: usualFrameRate(stream), dissolveSeconds });
  const filters = shownFrameFilters(stream, dissolve).join(',');
  const decoding = decodingArgs(encoding.recording.hwaccel, encoding.source.threads);
  return [...decoding, ...LOG_ARGS, ...CUT_INPUT_ARGS, '-i', 'pipe:0', ...encodeArgs(encoding, filters)];
}

/** Encodes one blank frame as a seam would be, to learn whether that works and what header it has. */
export function trialSeamArgs(encoding: SeamEncoding): string[] {
  const { stream } = encoding;
  const { num, den } = usualFrameRate(stream);
  const blank = ['-f', 'lavfi', '-i', `color=size=${stream.width}x${stream.height}:rate=${num}/${den}`];
  return [...LOG_ARGS, ...blank, '-frames:v', '1', ...encodeArgs(encoding, 'setsar=0')];
}

/** Copies a track's header and first packet, as the reader will give them. */
export function headerArgs(inputArgs: readonly string[], { index }: VideoStreamInfo): string[] {
  const copy = ['-map', `0:${index}`, '-c', 'copy', '-frames:v', '1', '-f', 'nut', 'pipe:1'];
  return [...LOG_ARGS, '-noautorotate', ...inputArgs, ...copy];
}
