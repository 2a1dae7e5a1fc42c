import type { PlacedFile } from '@hushcut/decide/internal';
import { type AudioStreamInfo, HushcutError } from '@hushcut/ffmpeg';
import { isLossless, pcmDepth } from '@hushcut/ffmpeg/internal';
import type { Clock } from '@hushcut/timeline';
import type { Container } from './formats/containers.js';
import type { Recording, Remix, SoundTrack, Tracks } from './tracks.js';

/** A track that goes into a mix. Its recording's clock leads to the mix's, and its filters to the mix's format. */
export interface Voice {
  readonly recording: Recording & { readonly clock: Clock };
  readonly track: SoundTrack & { readonly remix: Remix };
}

/** Several recordings that are cut as one. */
export interface Mix {
  /** The first video, or else the first file. Tags, chapters and subtitles come from it. */
  readonly main: Recording;
  readonly voices: readonly Voice[];
  readonly files: readonly PlacedFile[];
  /** What a single output has no place for. */
  readonly leftOut: readonly string[];
}

/** The mix as if it were a source's track: lossless, and as fine as the finest that goes into it. */
export function describeMix(tracks: readonly AudioStreamInfo[]): AudioStreamInfo {
  const isDeep = tracks.some((track) => isLossless(track) && pcmDepth(track) !== 's16');
  const isMono = tracks.every(({ channels }) => channels === 1);
  return {
    type: 'audio',
    index: -1,
    codec: isDeep ? 'pcm_s24le' : 'pcm_s16le',
    sampleFormat: isDeep ? 's32' : 's16',
    bitsPerRawSample: isDeep ? 24 : 16,
    sampleRate: Math.max(...tracks.map(({ sampleRate = 0 }) => sampleRate)),
    channels: isMono ? 1 : 2,
    channelLayout: isMono ? 'mono' : 'stereo',
    tags: {},
    disposition: { default: true },
  };
}

/** A track, with the filters that give it the mix's rate and channels. */
export function inFormatOf(mix: AudioStreamInfo, track: AudioStreamInfo): Voice['track'] {
  const { channels = 1, channelLayout = '' } = track;
  // Channels that have no names are a microphone each. Left to guess, ffmpeg would take one for an LFE, and drop it.
  const areMicrophones = channels === 1 || (channels > 2 && !/^\d\.\d|^quad/.test(channelLayout));
  const all = Array.from({ length: channels }, (_, channel) => `c${channel}`).join('+');
  const spread = areMicrophones && mix.channels === 2 ? [`pan=stereo|c0=${all}|c1=${all}`] : [];
  // A sum of channels may pass full scale.
  const floats = channels > 2 ? ['aformat=sample_fmts=flt'] : [];
  const format = `aformat=sample_rates=${mix.sampleRate}:channel_layouts=${mix.channelLayout}`;
  const remix = { filters: [...floats, ...spread, format], hasUserFilter: false, channelLayout: mix.channelLayout };
  return { ...track, sampleFormat: pcmDepth(track) === 's16' && channels <= 2 ? 's16' : 'flt', remix };
}

/** A voice in the format of the mix, and then in that of the output. Filters are linear, so they may come before the sum. */
export function asPartOf(voice: SoundTrack, { remix }: Partial<SoundTrack> = {}): SoundTrack {
  return remix
    ? { ...voice, remix: { ...remix, filters: [...(voice.remix?.filters ?? []), ...remix.filters] } }
    : voice;
}

/** What the reader sends for these tracks. */
export function tracksToRead(tracks: readonly SoundTrack[]): SoundTrack[] {
  return tracks.flatMap((track) => track.summed?.map((voice) => asPartOf(voice, track)) ?? track);
}

/** The tracks that a kind of file gets. One that holds a single track gets the sum of those that are listened to. */
export function tracksToWrite(
  { video, audio, listened }: Tracks,
  container: Container,
  name: string,
): { readonly video: Tracks['video']; readonly audio: readonly SoundTrack[] } {
  if (!container.videoEncoder && audio.length === 0) {
    throw new HushcutError(
      'NO_AUDIO',
      `${name} has no sound to put in a sound file.\nName a video file as the output.`,
    );
  }
  const written = { video: container.videoEncoder ? video : [], audio: container.hasOneAudioTrack ? listened : audio };
  if (!container.hasOneAudioTrack || listened.length < 2) return written;
  const sum = describeMix(listened);
  return { ...written, audio: [{ ...sum, summed: listened.map((track) => inFormatOf(sum, track)) }] };
}
