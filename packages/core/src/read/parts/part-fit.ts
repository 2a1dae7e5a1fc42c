import { refuse } from '@hushcut/decide/internal';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import { isFullRange, isInterlaced, keepSizeFilters, usualFrameRate } from '@hushcut/ffmpeg/internal';
import type { PictureTrack, Recording, SoundTrack } from '../../job/tracks.js';
import { isConstantRate } from './part-spans.js';

/** Each gives words that follow "has". Two tracks differ in it if the words do. */
type Trait<Track> = (track: Track) => string;

function framesPerSecond(stream: VideoStreamInfo): string {
  const { num, den } = usualFrameRate(stream);
  return `${Number((num / den).toFixed(3))} frames a second`;
}

/** No fitting makes these alike. */
const FIXED_TRAITS: readonly Trait<VideoStreamInfo>[] = [
  ({ rotationDegrees = 0, mirrored }) => `a ${mirrored ? 'mirrored ' : ''}picture turned by ${rotationDegrees}°`,
  ({ colorTransfer = '' }) => `${{ smpte2084: 'PQ', 'arib-std-b67': 'HLG' }[colorTransfer] ?? 'SDR'} colour`,
  (stream) => (isInterlaced(stream) ? 'an interlaced picture' : 'a progressive picture'),
  ({ sampleAspect: { num, den } = { num: 1, den: 1 } }) => `pixels of the shape ${(num / den).toFixed(2)}:1`,
];
const PICTURE_TRAITS: readonly Trait<VideoStreamInfo>[] = [
  ({ width, height }) => `the size ${width}x${height}`,
  ({ codec }) => `${codec} video`,
  ({ pixelFormat }) => `the pixel format ${pixelFormat}`,
  (stream) => (isFullRange(stream) ? 'full range' : 'limited range'),
];
const SOUND_TRAITS: readonly Trait<AudioStreamInfo>[] = [
  ({ sampleRate }) => `sound at ${sampleRate} Hz`,
  ({ channels }) => (channels === 1 ? '1 channel' : `${channels} channels`),
];

/** The first way in which a track of `part` is unlike that of `first`, as a clause. */
function difference<Track>(
  first: Recording,
  part: Recording,
  tracksOf: (recording: Recording) => readonly Track[],
  traits: readonly Trait<Track>[],
): string | undefined {
  for (const [index, track] of tracksOf(part).entries()) {
    const model = tracksOf(first)[index] as Track;
    const trait = traits.find((describe) => describe(track) !== describe(model));
    if (trait) return `${part.source.name} has ${trait(track)}, and ${first.source.name} has ${trait(model)}`;
  }
  return undefined;
}

const videoOf = ({ tracks }: Recording): readonly VideoStreamInfo[] => tracks.video;
const countOf = (count: number, kind: string): string => `${count || 'no'} ${kind} track${count > 1 ? 's' : ''}`;
const hasOtherRate = (a: VideoStreamInfo, b: VideoStreamInfo): boolean =>
  isConstantRate(a) && isConstantRate(b) && framesPerSecond(a) !== framesPerSecond(b);

/** Refuses a part that cannot be made to fit the first. */
export function checkPartFits(first: Recording, part: Recording): void {
  const counts: Trait<Recording>[] = [
    ({ tracks }) => countOf(tracks.video.length, 'video'),
    ({ tracks }) => countOf(tracks.audio.length, 'audio'),
  ];
  const cause =
    difference(first, part, (recording) => [recording], counts) ?? difference(first, part, videoOf, FIXED_TRAITS);
  if (cause) refuse(`cannot join the parts: ${cause}.\nConvert one to match the other, or cut them apart.`);
}

/** Why a part's picture must be fitted to the first's, if it must. */
export function pictureDifference(first: Recording, part: Recording): string | undefined {
  const isRated = videoOf(part).some((stream, index) => hasOtherRate(stream, videoOf(first)[index] as VideoStreamInfo));
  return difference(first, part, videoOf, [...PICTURE_TRAITS, ...(isRated ? [framesPerSecond] : [])]);
}

/** Why a part's sound must be fitted to the first's, if it must. */
export function soundDifference(first: Recording, part: Recording): string | undefined {
  return difference(first, part, ({ tracks }) => tracks.audio, SOUND_TRAITS);
}

/** Whether `next` looks like a further part from the device that made `before`. */
export function couldFollow(before: Recording, next: Recording): boolean {
  const make = ({ probe, tracks }: Recording): string =>
    [
      probe.format.name,
      tracks.video.length,
      ...tracks.audio.map(({ codec, sampleFormat }) => [codec, sampleFormat]),
    ].join();
  if (make(before) !== make(next) || difference(before, next, videoOf, FIXED_TRAITS)) return false;
  return !pictureDifference(before, next) && !soundDifference(before, next);
}

/** A part's track, to be decoded into the frames of `model`. */
export function fittedPicture(own: VideoStreamInfo, model: VideoStreamInfo): PictureTrack {
  const { width, height, pixelFormat } = model;
  const { num, den } = usualFrameRate(model);
  const rate = hasOtherRate(own, model) ? [`fps=${num}/${den}`] : [];
  if (PICTURE_TRAITS.every((trait) => trait(own) === trait(model))) return { ...own, filters: rate };
  const rangeOf = (stream: VideoStreamInfo): string => (isFullRange(stream) ? 'pc' : 'tv');
  const withBars = keepSizeFilters({ ...model, colorRange: undefined });
  const [scale = `scale=${width}:${height}`, ...pad] = withBars;
  const format = pixelFormat ? [`format=${pixelFormat}`] : [];
  const scaling = `${scale}:in_range=${rangeOf(own)}:out_range=${rangeOf(model)}`;
  return { ...own, filters: [...rate, scaling, ...format, ...pad] };
}

/** A part's track, to be decoded into the PCM of `model`. */
export function fittedSound(own: AudioStreamInfo, model: SoundTrack): SoundTrack {
  const { sampleRate, channels, channelLayout = '', sampleFormat, bitsPerRawSample, remix } = model;
  const track = { ...own, sampleFormat, bitsPerRawSample, remix };
  if (SOUND_TRAITS.every((trait) => trait(own) === trait(model))) return track;
  const layout = /^[\w.()]+$/.test(channelLayout) ? channelLayout : `${channels}c`;
  const filters = [`aformat=sample_rates=${sampleRate}:channel_layouts=${layout}`, ...(remix?.filters ?? [])];
  return { ...track, remix: { hasUserFilter: false, channelLayout: undefined, ...remix, filters } };
}
