import { refuse } from '@hushcut/decide/internal';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import {
  isConstantRate,
  isFullRange,
  isInterlaced,
  isRgb,
  keepSizeFilters,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';
import { areMicrophones, layoutName } from '../../job/channels.js';
import type { PictureTrack, Recording, SoundTrack } from '../../job/tracks.js';

/** Each completes "… has". Two recordings differ in a trait if its words do. */
type Traits = (recording: Recording) => string[];

function framesPerSecond(stream: VideoStreamInfo): string {
  const { num, den } = usualFrameRate(stream);
  return `${Number((num / den).toFixed(3))} frames a second`;
}

/** A part's piece of a sound track. Where it has none, another of its tracks stands in, muted. */
export type PartSound = AudioStreamInfo & { readonly isAbsent?: boolean };

/** As `scale` names it. Where none is stated, players go by the size. */
function colourMatrix(stream: VideoStreamInfo): string | undefined {
  const { colorSpace = '', width = 0, height = 0 } = stream;
  if (isRgb(stream)) return undefined;
  if (/bt470bg|smpte170m/.test(colorSpace)) return 'bt601';
  return /bt709|bt2020|smpte240m|fcc/.exec(colorSpace)?.[0] ?? (width >= 1280 || height > 576 ? 'bt709' : 'bt601');
}

const countOf = (count: number, kind: string): string => `${count || 'no'} ${kind} track${count > 1 ? 's' : ''}`;
const hasOtherRate = (a: VideoStreamInfo, b: VideoStreamInfo): boolean =>
  isConstantRate(a) && isConstantRate(b) && framesPerSecond(a) !== framesPerSecond(b);

/** No fitting makes these alike. */
const fixedTraits: Traits = ({ tracks }) => [
  countOf(tracks.video.length, 'video'),
  tracks.audio.length > 0 ? 'sound' : 'no sound',
  ...tracks.video.flatMap((stream) => {
    const { rotationDegrees = 0, mirrored, colorTransfer = '', sampleAspect = { num: 1, den: 1 } } = stream;
    return [
      `a ${mirrored ? 'mirrored ' : ''}picture turned by ${rotationDegrees}°`,
      `${{ smpte2084: 'PQ', 'arib-std-b67': 'HLG' }[colorTransfer] ?? 'SDR'} colour`,
      isInterlaced(stream) ? 'an interlaced picture' : 'a progressive picture',
      `pixels of the shape ${(sampleAspect.num / sampleAspect.den).toFixed(2)}:1`,
    ];
  }),
];

const pictureTraits = (stream: VideoStreamInfo): string[] => [
  `the size ${stream.width}x${stream.height}`,
  `${stream.codec} video`,
  `the pixel format ${stream.pixelFormat}`,
  isFullRange(stream) ? 'full range' : 'limited range',
  `the colour matrix ${colourMatrix(stream) ?? 'RGB'}`,
];

const soundTraits: Traits = ({ tracks: { audio } }) => [
  countOf(audio.filter(({ isAbsent }: PartSound) => !isAbsent).length, 'audio'),
  ...audio.flatMap(({ sampleRate, channels }) => [
    `sound at ${sampleRate} Hz`,
    `${channels} channel${channels === 1 ? '' : 's'}`,
  ]),
];

/** The first way in which `part` is unlike `first`, as a clause. */
function difference(first: Recording, part: Recording, traitsOf: Traits): string | undefined {
  const model = traitsOf(first);
  const own = traitsOf(part);
  const at = own.findIndex((trait, index) => trait !== model[index]);
  return at < 0 ? undefined : `${part.source.name} has ${own[at]}, and ${first.source.name} has ${model[at]}`;
}

/** Refuses a part that cannot be made to fit the first. */
export function checkPartFits(first: Recording, part: Recording): void {
  const cause = difference(first, part, fixedTraits);
  if (cause) refuse(`cannot join the parts: ${cause}.\nConvert one to match the other, or cut them apart.`);
}

/** How a part's picture is unlike the first's, if it is. */
export function pictureDifference(first: Recording, part: Recording): string | undefined {
  const isRated = part.tracks.video.some((own, at) => hasOtherRate(own, first.tracks.video[at] as VideoStreamInfo));
  return difference(first, part, ({ tracks }) =>
    tracks.video.flatMap((stream) => [...pictureTraits(stream), isRated ? framesPerSecond(stream) : '']),
  );
}

/** How a part's sound is unlike the first's, if it is. */
export const soundDifference = (first: Recording, part: Recording): string | undefined =>
  difference(first, part, soundTraits);

/** Whether `next` looks like a further part from the device that made `before`. */
export function couldFollow(before: Recording, next: Recording): boolean {
  const make = ({ probe, tracks }: Recording): string => {
    const codings = tracks.audio.map(({ codec, sampleFormat }) => [codec, sampleFormat]);
    return [probe.format.name, tracks.video.length, ...codings].join();
  };
  if (make(before) !== make(next) || difference(before, next, fixedTraits)) return false;
  return !pictureDifference(before, next) && !soundDifference(before, next);
}

/** Options for `scale` that give one stream the range and matrix of another. */
export function colourConversion(own: VideoStreamInfo, model: VideoStreamInfo): string {
  const rangeOf = (stream: VideoStreamInfo): string => (isFullRange(stream) ? 'pc' : 'tv');
  const matrices = `in_color_matrix=${colourMatrix(own) ?? 'auto'}:out_color_matrix=${colourMatrix(model) ?? 'auto'}`;
  // A change of matrix goes through RGB, which the quick way darkens.
  return `in_range=${rangeOf(own)}:out_range=${rangeOf(model)}:${matrices}:flags=bicubic+accurate_rnd+full_chroma_int`;
}

/** A part's track, to be decoded into the frames of `model`. */
export function fittedPicture(own: VideoStreamInfo, model: VideoStreamInfo): PictureTrack {
  const { pixelFormat } = model;
  const { num, den } = usualFrameRate(model);
  const rate = hasOtherRate(own, model) ? [`fps=${num}/${den}`] : [];
  if (pictureTraits(own).join() === pictureTraits(model).join()) return { ...own, filters: rate };
  const [scale, ...pad] = keepSizeFilters({ ...model, colorRange: undefined });
  const format = pixelFormat ? [`format=${pixelFormat}`] : [];
  return { ...own, filters: [...rate, `${scale}:${colourConversion(own, model)}`, ...format, ...pad] };
}

/** Spreads fewer channels over those of `model`, so that none is lost or changes its level. */
function channelFilter(own: PartSound, model: AudioStreamInfo): string {
  const { channels = 1, isAbsent } = own;
  const layout = layoutName(model.channelLayout) ?? `${model.channels}c`;
  if (isAbsent) return `pan=${layout}|c0=0*c0`;
  if (channels === 1 && model.channels === 2) return 'pan=stereo|c0=c0|c1=c0';
  // Left to guess at unnamed channels, ffmpeg may take one for an LFE, and drop it.
  if (layoutName(model.channelLayout) && !areMicrophones(own)) return `aformat=channel_layouts=${layout}`;
  return `pan=${[layout, ...Array.from({ length: channels }, (_, at) => `c${at}=c${at}`)].join('|')}`;
}

/** A part's track, to be decoded into the PCM of `model`. */
export function fittedSound(own: PartSound, model: SoundTrack): SoundTrack {
  const { sampleRate, channels, sampleFormat, bitsPerRawSample, remix } = model;
  const track = { ...own, sampleFormat, bitsPerRawSample, remix };
  const fitting = [
    ...(own.isAbsent || own.channels !== channels ? [channelFilter(own, model)] : []),
    ...(own.sampleRate === sampleRate ? [] : [`aformat=sample_rates=${sampleRate}`]),
  ];
  if (fitting.length === 0) return track;
  const filters = [...fitting, ...(remix?.filters ?? [])];
  return { ...track, remix: { hasUserFilter: false, channelLayout: undefined, ...remix, filters } };
}
