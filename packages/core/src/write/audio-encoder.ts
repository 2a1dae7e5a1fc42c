import { refuse } from '@hushcut/decide/internal';
import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import type { Container, Dialect, EncoderArgs } from '@hushcut/ffmpeg/internal';
import {
  audioRateOptions,
  availableEncoder,
  isLossless,
  pcmDepth,
  RAW_NUT,
  streamOptions,
} from '@hushcut/ffmpeg/internal';
import { areMicrophones, isAmbisonic } from '../job/channels.js';
import type { SoundTrack } from '../job/tracks.js';
import { layoutFilters } from './channel-layout.js';

const RATE_CONTROL = ['b', 'q', 'qscale', 'global_quality'];
export const PRIMING_SAMPLES: ReadonlyMap<string, number> = new Map(
  Object.entries({ aac: 1024, libmp3lame: 1105, ac3: 256, eac3: 256 }),
);
const MAX_CHANNELS = 8;
const CHANNEL_LIMITED_ENCODERS = /^(aac|flac|alac|libmp3lame)$/;

/** A lossless track stays lossless where the container commonly holds that. */
export function defaultAudioEncoder(track: AudioStreamInfo, container: Container): string {
  const { format, audioEncoder } = container;
  const depth = isLossless(track) || container === RAW_NUT ? pcmDepth(track) : 's16';
  const pcm = `pcm_${depth}${format === 'aiff' ? 'be' : 'le'}`;
  if (audioEncoder === 'pcm') return pcm;
  if (track.codec === 'opus' && (format === 'matroska' || format === 'ogg')) return 'libopus';
  // Of the codecs here, only Opus and PCM can leave channels without a loudspeaker.
  if (format === 'ogg' && areMicrophones(track)) return 'libopus';
  const isWide = (track.channels ?? 0) > MAX_CHANNELS || (areMicrophones(track) && isLossless(track));
  if (isWide && (format === 'matroska' || format === 'mov')) return pcm;
  if (!isLossless(track)) return audioEncoder;
  if (format === 'matroska') return depth === 's16' || depth === 's24' ? 'flac' : pcm;
  if (track.codec === 'alac' && (format === 'ipod' || format === 'mov')) return 'alac';
  if (track.codec === 'flac' && format === 'ogg') return 'flac';
  return format === 'mov' ? pcm : audioEncoder;
}

export const audioEncoderOf = (
  track: AudioStreamInfo,
  target: { container: Container; encoderArgs: EncoderArgs },
): string => target.encoderArgs.audioEncoder ?? defaultAudioEncoder(track, target.container);

export function setsAudioRate({ audioOptions }: EncoderArgs): boolean {
  return RATE_CONTROL.some((name) => audioOptions.has(name));
}

/** Output options that encode a track as the output's `index`th audio stream. */
export function audioEncoderArgs(
  track: SoundTrack,
  index: number,
  container: Container,
  encoderArgs: EncoderArgs,
  dialect: Dialect,
  sourceBitRate?: number,
): string[] {
  const { audioOptions, audioFilter } = encoderArgs;
  const { audioEncoder = availableEncoder(defaultAudioEncoder(track, container), container, dialect) } = encoderArgs;
  const { channels = 0 } = track;
  const isRemixed = Boolean(audioFilter) || audioOptions.has('ac');
  const isWide = channels > MAX_CHANNELS && !isRemixed;
  const isDiscrete = isWide || (areMicrophones(track) && !isRemixed);
  if (isWide && CHANNEL_LIMITED_ENCODERS.test(audioEncoder)) {
    refuse(
      `an audio track has ${channels} channels, more than ${audioEncoder} takes.\nWrite .mkv, .mov, .mka or .wav, which keep them all.`,
    );
  }
  const delay = audioEncoder === 'libopus' && /matroska|webm/.test(container.format) ? dialect.matroskaOpusFilters : [];
  const userFilters = audioFilter && !track.remix?.hasUserFilter ? [audioFilter] : [];
  const options = streamOptions(`a:${index}`, {
    filter: [...layoutFilters(track, audioEncoder, audioOptions.has('ac')), ...userFilters, ...delay].join(','),
    c: audioEncoder,
    ...(setsAudioRate(encoderArgs) ? {} : audioRateOptions(track, sourceBitRate, audioEncoder, encoderArgs)),
    ...(audioEncoder === 'opus' && { strict: 'experimental' }),
    // Opus is always played at 48 kHz. Left alone, ffmpeg takes the nearest rate that it knows, even a lower one.
    ...(audioEncoder === 'libopus' && { ar: 48_000 }),
    ...(audioEncoder === 'libopus' && isDiscrete && { mapping_family: isAmbisonic(track) ? 2 : 255 }),
    ...(audioEncoder === 'flac' && (!isLossless(track) || pcmDepth(track) === 's16') && { sample_fmt: 's16' }),
    // ffmpeg 9 would take the size of the first packet, which may be more or less than these allow.
    ...(/^(flac|wavpack)$/.test(audioEncoder) && { frame_size: 4096 }),
  });
  const priming = container.format === 'matroska' && PRIMING_SAMPLES.get(audioEncoder);
  return [...options, ...(priming ? dialect.matroskaPriming(priming / (track.sampleRate ?? 48_000)) : [])];
}
