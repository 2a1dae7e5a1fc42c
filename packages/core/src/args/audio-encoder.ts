import { type Container, RAW_NUT } from '../output/containers.js';
import type { EncoderArgs } from '../plan/encoder-args.js';
import type { AudioStreamInfo } from '../probe/types.js';
import { streamOptions } from './common.js';
import { isLossless, pcmDepth } from './pcm.js';

const RATE_CONTROL = ['b', 'q', 'qscale', 'global_quality'];

/** A lossless track stays lossless where the container commonly holds that. */
function defaultEncoder(track: AudioStreamInfo, container: Container): string {
  const { format, audioEncoder } = container;
  const depth = isLossless(track) || container === RAW_NUT ? pcmDepth(track) : 's16';
  const pcm = `pcm_${depth}${format === 'aiff' ? 'be' : 'le'}`;
  if (audioEncoder === 'pcm') return pcm;
  if (track.codec === 'opus' && (format === 'matroska' || format === 'ogg')) return 'libopus';
  if (!isLossless(track)) return audioEncoder;
  if (format === 'matroska') return (depth === 's16' || depth === 's24') && (track.channels ?? 0) <= 8 ? 'flac' : pcm;
  if (track.codec === 'alac' && (format === 'mp4' || format === 'mov')) return 'alac';
  if (track.codec === 'flac' && format === 'ogg') return 'flac';
  return format === 'mov' ? pcm : audioEncoder;
}

function quality(track: AudioStreamInfo, encoder: string): Record<string, string | number> {
  const { channels = 2, sampleRate = 48_000 } = track;
  // A second lossy generation gets at least the bits of the first, within reason.
  const sourceRate = isLossless(track) ? 96_000 : (track.bitRate ?? 0) / channels;
  const channelRate = Math.round(Math.min(Math.max(sourceRate, 80_000), 128_000, 4 * sampleRate));
  // From 64 kb/s a channel up, ffmpeg's manual rates this coder as the better one, and it is much the faster.
  if (encoder === 'aac') return { b: channels * channelRate, aac_coder: 'fast' };
  if (encoder === 'libopus') return { b: channels * 64_000 };
  if (encoder === 'libmp3lame') return { q: 2 };
  if (encoder === 'libvorbis') return { q: 5 };
  return {};
}

/** NUT carries only the number of channels. */
function layoutFilters({ channels = 0, channelLayout = '' }: AudioStreamInfo, encoder: string): string[] {
  const name = /^\d+ channels \((.*)\)$/.exec(channelLayout)?.[1] ?? channelLayout;
  if (channels <= 2 || !/^[\w.()+-]+$/.test(name)) return [];
  // These codecs have one standard pair of surround channels, which ffmpeg calls "back".
  const hasOneSurroundPair = /aac|opus|vorbis|alac/.test(encoder);
  return [`channelmap=channel_layout=${hasOneSurroundPair ? name.replace(/^(5\.[01]|quad)\(side\)$/, '$1') : name}`];
}

/** Output options that encode a track as the output's `index`th audio stream. */
export function audioEncoderArgs(
  track: AudioStreamInfo,
  index: number,
  container: Container,
  encoderArgs: EncoderArgs,
): string[] {
  const { audioEncoder = defaultEncoder(track, container), audioOptions, audioFilter } = encoderArgs;
  return streamOptions(`a:${index}`, {
    filter: [...layoutFilters(track, audioEncoder), ...(audioFilter ? [audioFilter] : [])].join(','),
    c: audioEncoder,
    ...(RATE_CONTROL.some((name) => audioOptions.has(name)) ? {} : quality(track, audioEncoder)),
    ...(audioEncoder === 'flac' && !isLossless(track) && { sample_fmt: 's16' }),
  });
}
