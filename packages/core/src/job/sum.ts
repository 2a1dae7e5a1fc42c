import { type AudioStreamInfo, HushcutError } from '@hushcut/ffmpeg';
import { type Container, isLossless, pcmDepth, tagValue } from '@hushcut/ffmpeg/internal';
import { areMicrophones, isAmbisonic } from './channels.js';
import { languageOf } from './parts.js';
import type { SoundTrack, Tracks } from './tracks.js';

/** A track that states no language, as a sound file beside a camera, does not speak against the others'. */
function sharedTags(tracks: readonly AudioStreamInfo[]): AudioStreamInfo['tags'] {
  const isShared = ([name, value]: [string, string]): boolean =>
    tracks.every(({ tags }) => tagValue(tags, name) === value);
  const stated = tracks.map(languageOf).filter((code) => code !== 'und');
  const shared = Object.entries(tracks[0]?.tags ?? {}).filter(isShared);
  const [language, other] = new Set(stated);
  return { ...Object.fromEntries(shared), ...(language && !other && { language }) };
}

/** The mix as if it were a source's track: lossless, and as fine as the finest that goes into it. */
function describeMix(tracks: readonly AudioStreamInfo[]): AudioStreamInfo {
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
    tags: sharedTags(tracks),
    disposition: { default: true },
  };
}

/** A track, with the filters that give it the mix's rate and channels. */
function inFormatOf(mix: AudioStreamInfo, track: AudioStreamInfo): SoundTrack {
  const { channels = 1 } = track;
  // The first channel of ambisonics hears all around.
  const all = Array.from({ length: isAmbisonic(track) ? 1 : channels }, (_, channel) => `c${channel}`).join('+');
  const spread =
    (channels === 1 || areMicrophones(track)) && mix.channels === 2 ? [`pan=stereo|c0=${all}|c1=${all}`] : [];
  // A sum of channels may pass full scale.
  const floats = channels > 2 ? ['aformat=sample_fmts=flt'] : [];
  const format = `aformat=sample_rates=${mix.sampleRate}:channel_layouts=${mix.channelLayout}`;
  const remix = { filters: [...floats, ...spread, format], hasUserFilter: false, channelLayout: mix.channelLayout };
  return { ...track, sampleFormat: pcmDepth(track) === 's16' && channels <= 2 ? 's16' : 'flt', remix };
}

export function sumOf(tracks: readonly AudioStreamInfo[]): SoundTrack {
  const sum = describeMix(tracks);
  return { ...sum, summed: tracks.map((track) => inFormatOf(sum, track)) };
}

/** The tracks that are listened to, as loud as they are in their sum. Where it can be, a track is itself, and so is read once. */
export function voicesOfSum({ listened, sum }: Tracks): readonly SoundTrack[] {
  const isAsItIs = sum || (listened.length < 2 && listened.every(({ channels = 1 }) => channels <= 2));
  return isAsItIs ? listened : tracksToRead([sumOf(listened)]);
}

/** A voice in the format of the mix, and then in that of the output. Filters are linear, so they may come before the sum. */
function asPartOf(voice: SoundTrack, { remix }: SoundTrack): SoundTrack {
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
  { video, audio, listened, sum }: Tracks,
  container: Container,
  name: string,
): { readonly video: Tracks['video']; readonly audio: readonly SoundTrack[] } {
  if (!container.videoEncoder && audio.length === 0) {
    throw new HushcutError(
      'NO_AUDIO',
      `${name} has no sound to put in a sound file.\nName a video file as the output.`,
    );
  }
  const isSummed = listened.length > 1 || (container.format === 'mp3' && listened.some(areMicrophones));
  const one = sum ?? (isSummed ? sumOf(listened) : listened[0]);
  const isOne = sum || container.hasOneAudioTrack;
  return { video: container.videoEncoder ? video : [], audio: isOne && one ? [one] : audio };
}
