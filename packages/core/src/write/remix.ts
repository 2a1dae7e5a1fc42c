import type { AudioStreamInfo } from '@hushcut/ffmpeg';
import { type Container, type EncoderArgs, inputFd } from '@hushcut/ffmpeg/internal';
import { layoutName } from '../job/channels.js';
import type { Recording, SoundTrack } from '../job/tracks.js';
import { extract } from '../read/extract.js';
import { audioEncoderArgs, audioEncoderOf } from './audio-encoder.js';
import { layoutFilters } from './channel-layout.js';

/** These move no sample and take no account of time, so they give the same before the cuts as after. */
const STEADY_FILTER =
  /^\s*(pan|channelmap|aformat|aresample|anull|highpass|lowpass|bandpass|bandreject|equalizer|bass|treble)\s*(=[^;[]*)?$/;
/** These must get the channels that the user wrote them for. */
const CHANNEL_FILTER = /pan|channel|join|merge|stereo|surround/;
const TRIAL_SAMPLES = 4096;

/** Whether the user's audio filter, if there is one, can run before the loudness is measured. */
export function isSteadyFilter({ audioFilter }: EncoderArgs): boolean {
  return !audioFilter || audioFilter.split(',').every((filter) => STEADY_FILTER.test(filter));
}

/** ffmpeg's `framecrc` list of a moment of silence, encoded as the tracks will be. Its header describes each. */
async function encodeTrial(
  recording: Recording,
  audio: readonly AudioStreamInfo[],
  container: Container,
  encoderArgs: EncoderArgs,
): Promise<string> {
  const inputArgs = audio.flatMap(({ sampleRate, channels }, index) => [
    ...['-guess_layout_max', '2', '-f', 's16le', '-ar', `${sampleRate}`, '-ac', `${channels}`],
    ...['-i', `pipe:${inputFd(index)}`],
  ]);
  const outputArgs = audio.flatMap((track, index) => [
    ...['-map', `${index}:0`, ...audioEncoderArgs(track, index, container, encoderArgs, recording.dialect)],
  ]);
  const args = [
    ...inputArgs,
    ...outputArgs,
    ...encoderArgs.passedForAudio,
    '-strict',
    'experimental',
    '-f',
    'framecrc',
  ];
  const inputs = audio.map(({ channels = 1 }) => Buffer.alloc(2 * channels * TRIAL_SAMPLES));
  return `${await extract(recording, args, inputs, 'trying the audio encoder')}`;
}

const ownLayout = ({ channels = 0, channelLayout }: AudioStreamInfo): string | undefined =>
  ['mono', 'stereo'][channels - 1] ?? layoutName(channelLayout);

/**
 * Loudness and peaks change with a mixdown, a lower rate or a filter. So where the writer would make one of those, the
 * reader is told to instead, ahead of the meter and the limiter. What an encoder takes is ffmpeg's choice, so it is asked.
 */
export async function remixedTracks(
  recording: Recording,
  audio: readonly AudioStreamInfo[],
  container: Container,
  encoderArgs: EncoderArgs,
): Promise<readonly SoundTrack[]> {
  const audioFilter = isSteadyFilter(encoderArgs) ? encoderArgs.audioFilter : undefined;
  if (audio.length === 0 || (!audioFilter && CHANNEL_FILTER.test(encoderArgs.audioFilter ?? ''))) return audio;
  const list = await encodeTrial(recording, audio, container, { ...encoderArgs, audioFilter });
  return audio.map((track, index) => {
    const field = (name: string): string => new RegExp(`^#${name} ${index}: (.*)$`, 'm').exec(list)?.[1] ?? '';
    const sampleRate = Number(field('sample_rate'));
    const channelLayout = layoutName(field('channel_layout_name'));
    // A higher rate changes neither.
    const isSame = sampleRate >= (track.sampleRate ?? 0) && (!channelLayout || channelLayout === ownLayout(track));
    if (isSame && !audioFilter) return track;
    const format = `aformat=sample_rates=${sampleRate}${channelLayout ? `:channel_layouts=${channelLayout}` : ''}`;
    // Left to guess, ffmpeg takes the last of three unnamed channels for an LFE, which a mixdown drops.
    const encoder = audioEncoderOf(track, { container, encoderArgs });
    const naming = ownLayout(track) ? [] : layoutFilters(track, encoder, encoderArgs.audioOptions.has('ac'));
    const filters = [...naming, ...(audioFilter ? [audioFilter] : []), format];
    return { ...track, remix: { filters, hasUserFilter: Boolean(audioFilter), channelLayout } };
  });
}
