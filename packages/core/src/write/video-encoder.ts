import { outputTimeBase } from '@hushcut/cut/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, Dialect, EncoderArgs, StreamOptions } from '@hushcut/ffmpeg/internal';
import {
  availableEncoder,
  DROP_LEAD_IN,
  hasSampleEntries,
  isFullRange,
  isHdr,
  isInterlaced,
  isRgb,
  keepSizeFilters,
  logDepthFilters,
  needsSeams,
  passedValue,
  pictureTags,
  pixelDepth,
  placeOf,
  streamOptions,
  uprightFilters,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';

export interface Target {
  readonly container: Container;
  readonly encoderArgs: EncoderArgs;
  /** The most that the video's decoder and its encoder may each have. */
  readonly threads?: number;
  /** By the reader, so the video comes as raw frames. */
  readonly isDecoded?: boolean;
  /** For each video track, the filters of its dissolves. */
  readonly dissolves?: readonly (readonly string[])[];
}

/** The filters that make the frames to show of those that are decoded from the cutter's packets. */
export function shownFrameFilters(stream: VideoStreamInfo, dissolve: readonly string[] = []): string[] {
  const { pixelFormat = 'yuv' } = stream;
  if (dissolve.length === 0) return [DROP_LEAD_IN, ...logDepthFilters(stream)];
  // Only planes can be blended, so packed pixels are packed again.
  return [...dissolve, ...(/^(yuv|pal)/.test(pixelFormat) ? logDepthFilters(stream) : [`format=${pixelFormat}`])];
}

/** Encoders whose output common players take only as 4:2:0, each with the sources that show that more is wanted. */
const DELIVERY_ENCODERS: readonly (readonly [encoder: RegExp, sourceCodec: RegExp])[] = [
  [/26[45](?!rgb)|hevc/, /h264|hevc/],
  [/vp9|libvpx/, /vp9/],
  [/av1/, /av1/],
  [/mpeg2video/, /mpeg2video/],
  [/theora/, /theora/],
];

function asksForPixelFormat(encoderArgs: EncoderArgs): boolean {
  const { videoOptions, videoFilter = '' } = encoderArgs;
  const profile = passedValue(encoderArgs, 'profile') ?? '';
  return videoOptions.has('pix_fmt') || /\bformat=/.test(videoFilter) || /422|444/.test(profile);
}

/** The pixel format that the picture is converted to. Undefined where the encoder, or the user, chooses well. */
function encodedFormat(stream: VideoStreamInfo, encoder: string, encoderArgs: EncoderArgs): string | undefined {
  const { codec = '', pixelFormat = '' } = stream;
  const { videoOptions } = encoderArgs;
  const { bits, hasAlpha } = pixelDepth(pixelFormat);
  const [, likeSources] = DELIVERY_ENCODERS.find(([pattern]) => pattern.test(encoder)) ?? [];
  // Left alone, ffmpeg would make 4:4:4 of RGB, which few players take, and name no matrix.
  if (isRgb(stream) && (KEEPS_RGB.test(encoder) || videoOptions.has('pix_fmt'))) return undefined;
  if (!isRgb(stream) && (!likeSources || asksForPixelFormat(encoderArgs))) return undefined;
  if (/prores/.test(encoder) && !videoOptions.has('profile')) return hasAlpha ? 'yuva444p10le' : 'yuv444p10le';
  if (hasAlpha && encoder.startsWith('libvpx')) return 'yuva420p';
  if (!isRgb(stream) && (likeSources?.test(codec) || /^$|420|^nv(12|21)|^p01/.test(pixelFormat))) return undefined;
  // Few players take H.264 of more than 8 bits, but HDR cannot do with fewer.
  return bits > 8 && (isHdr(stream) || /265|hevc|av1|vp9/.test(encoder)) ? 'yuv420p10le' : 'yuv420p';
}

/** Left out when the user gives any of `RATE_CONTROL`. ffmpeg's own default is often a bit rate of 200 kb/s. */
const QUALITY: Readonly<Record<string, StreamOptions>> = {
  libx264: { crf: 20 },
  libx265: { crf: 20 },
  'libvpx-vp9': { crf: 28 },
  libvpx: { crf: 10, b: '20M' },
  'libaom-av1': { crf: 28 },
  libsvtav1: { crf: 30 },
  libtheora: { q: 7 },
  libopenh264: { b: '8M' },
  mpeg4: { q: 3 },
  mpeg2video: { q: 3 },
  mjpeg: { q: 3 },
};
const RATE_CONTROL = ['crf', 'b', 'vb', 'q', 'qp', 'qscale', 'cq', 'global_quality', 'lossless'];

/** A zero bit rate is what makes the CRF of libvpx and libaom mean constant quality. */
const BASICS: Readonly<Record<string, StreamOptions>> = {
  libx264: { preset: 'veryfast' },
  libx265: { preset: 'ultrafast' },
  // With every frame a keyframe, it can be copied the next time.
  ffv1: { level: 3, g: 1 },
  'libvpx-vp9': { b: 0, 'cpu-used': 4, 'row-mt': 1 },
  'libaom-av1': { b: 0, 'cpu-used': 6, strict: 'experimental' },
};

/** Modes about as fast as x264's `veryfast`. Left out when the user gives any of `SPEED_CONTROL`. */
function fastMode(encoder: string, { hasRealtimeAv1 }: Dialect): StreamOptions | undefined {
  const realtime = { 'cpu-used': 8, 'lag-in-frames': 0 };
  if (encoder === 'libvpx-vp9') return { deadline: 'realtime', ...realtime };
  // For VP8, a positive speed would follow the clock.
  if (encoder === 'libvpx') return { deadline: 'realtime', ...realtime, 'cpu-used': -8 };
  if (encoder === 'libaom-av1') return hasRealtimeAv1 ? { usage: 'realtime', ...realtime } : { 'cpu-used': 8 };
  if (encoder === 'libsvtav1') return { preset: hasRealtimeAv1 ? 12 : 8 };
  return undefined;
}
const SPEED_CONTROL = ['preset', 'deadline', 'quality', 'cpu-used', 'speed', 'usage', 'pass', 'lossless'];

/** An encoder's options, with its threads limited. Two libraries have pools that ignore ffmpeg's own option. */
export function withThreads(options: StreamOptions, threads: number | undefined, dialect: Dialect): StreamOptions {
  if (threads === undefined) return options;
  if (options.c === 'libsvtav1' && dialect.hasRealtimeAv1) return { ...options, 'svtav1-params': `lp=${threads}` };
  if (options.c !== 'libx265') return { threads, ...options };
  return { ...options, 'x265-params': [options['x265-params'], `pools=${threads}`].filter(Boolean).join(':') };
}

/** Codecs that store a frame rate, not a time base. */
const FIXED_RATE_ENCODERS = /^(mpeg[124]|dnxhd|dvvideo|libxvid|libtheora|h263|msmpeg4|wmv)/;
/** Codecs that cannot say that a picture is full range. */
const LIMITED_RANGE_ENCODERS = /^(mpeg[124]|dnxhd|dvvideo|libxvid|libtheora|h263|msmpeg4|wmv|prores|libvpx$)/;
const EVEN_SIZE_ENCODERS = /264|265|hevc|svtav1/;
const UNSET_COLOURS = {
  color_primaries: undefined,
  color_trc: undefined,
  colorspace: undefined,
  color_range: undefined,
};
const KEEPS_RGB = /^(rawvideo|ffv1|png|qtrle|utvideo|huffyuv|libx264rgb|gif)$/;

const KEEPS_ALPHA = /^(rawvideo|ffv1|png|qtrle|utvideo|huffyuv|ffvhuff|magicyuv|gif|hap|cfhd|prores|libvpx)/;
/** Any other option for video is meant for the format's usual encoder. */
const FOR_ANY_ENCODER = /^(filter|r|s|aspect)$/;

/** The encoder for a picture that is transparent or made for editing, if the format has one that spares it. */
function editingEncoder(stream: VideoStreamInfo, { container, encoderArgs }: Target): string | undefined {
  const { codec = '' } = stream;
  const { bits, chroma, hasAlpha } = pixelDepth(stream.pixelFormat);
  const encoder = placeOf('transparency', container);
  if (![...encoderArgs.videoOptions].every((name) => FOR_ANY_ENCODER.test(name))) return undefined;
  if (codec === encoder || (codec === 'qtrle' && container.format === 'mov')) return codec;
  if (hasAlpha) return /^vp[89]$/.test(codec) && container.format === 'matroska' ? 'libvpx-vp9' : encoder;
  // MJPEG and DV come from cameras, and are coarser than what H.264 keeps of them.
  const isForEditing = (!needsSeams(stream) && !/mjpeg|dvvideo/.test(codec)) || codec === 'qtrle';
  return isForEditing && (bits > 8 || chroma > 420) ? encoder : undefined;
}

export function defaultVideoEncoder(stream: VideoStreamInfo, target: Target): string {
  const { container, encoderArgs } = target;
  // Apple's players take deep or HDR video as HEVC but not as H.264, so what was made for them stays HEVC.
  const isDeep = pixelDepth(stream.pixelFormat).bits > 8 || isHdr(stream);
  const isApples = /hvc1|dvh1/.test(stream.codecTag ?? '') && hasSampleEntries(container);
  if (isDeep && isApples && encoderArgs.videoOptions.size === 0) return 'libx265';
  return editingEncoder(stream, target) ?? container.videoEncoder ?? '';
}

export const videoEncoderOf = (stream: VideoStreamInfo, target: Target, dialect: Dialect): string =>
  target.encoderArgs.videoEncoder ?? availableEncoder(defaultVideoEncoder(stream, target), target.container, dialect);

/** x265 overruns its memory when a frame has more captions than an earlier one, so it gets only what the cutter pads. */
export function givesX265Captions(stream: VideoStreamInfo, target: Target, dialect: Dialect): boolean {
  const canPad = target.isDecoded || /h264|hevc/.test(stream.codec ?? '');
  return canPad && videoEncoderOf(stream, target, dialect) === 'libx265' && dialect.captionEncoders.test('libx265');
}

export function needsConstantRate(stream: VideoStreamInfo, target: Target, dialect: Dialect): boolean {
  const isFixed = FIXED_RATE_ENCODERS.test(videoEncoderOf(stream, target, dialect));
  return Boolean(target.container.needsConstantRate) || isFixed || target.encoderArgs.videoOptions.has('r');
}

/** For a number of bits, or for 422 or 444. */
export const depthName = (depth: number): string =>
  depth > 16 ? `${[...`${depth}`].join(':')} colour` : `${depth}-bit depth`;

/** What the picture loses by being encoded, unless the user chose its pixel format. */
export function encodingLosses(stream: VideoStreamInfo, target: Target, dialect: Dialect): string[] {
  if (asksForPixelFormat(target.encoderArgs)) return [];
  const encoder = videoEncoderOf(stream, target, dialect);
  const had = pixelDepth(stream.pixelFormat);
  const gets = pixelDepth(encodedFormat(stream, encoder, target.encoderArgs) ?? stream.pixelFormat);
  return [
    ...(had.hasAlpha && !(gets.hasAlpha && KEEPS_ALPHA.test(encoder)) ? ['transparency'] : []),
    ...(had.bits > gets.bits ? [depthName(had.bits)] : []),
    ...(had.chroma > gets.chroma ? [depthName(had.chroma)] : []),
  ];
}

/** Output options that decode the cutter's `index`th video stream, drop its lead-in and encode the rest. */
export function videoEncoderArgs(stream: VideoStreamInfo, index: number, target: Target, dialect: Dialect): string[] {
  const { container, encoderArgs } = target;
  const encoder = videoEncoderOf(stream, target, dialect);
  const { width = 0, height = 0, rotationDegrees = 0 } = stream;
  const { videoOptions, videoFilter } = encoderArgs;
  const format = encodedFormat(stream, encoder, encoderArgs);
  const fromRgb = format && isRgb(stream);
  const levels = isFullRange(stream) ? ':in_range=pc:out_range=pc' : '';
  const range = LIMITED_RANGE_ENCODERS.test(encoder) ? 'tv' : 'pc';
  const tags = pictureTags({
    ...stream,
    ...(isFullRange(stream) && { colorRange: range }),
    ...(fromRgb && { colorSpace: 'bt709', colorRange: 'tv' }),
    ...(rotationDegrees % 180 !== 0 && { fieldOrder: undefined }),
  });
  const needsCrop = (width % 2 || height % 2) && EVEN_SIZE_ENCODERS.test(encoder);
  const filters = [
    ...shownFrameFilters(stream, target.dissolves?.[index]),
    ...(format && !fromRgb ? [`scale=interl=${isInterlaced(stream) ? 1 : 0}${levels}`, `format=${format}`] : []),
    ...keepSizeFilters(stream, range),
    ...(needsCrop ? ['crop=trunc(iw/2)*2:trunc(ih/2)*2:0:0'] : []),
    ...(fromRgb ? ['scale=out_color_matrix=bt709:out_range=tv', `format=${format}`] : []),
    ...[...tags.filters, ...uprightFilters(stream), ...(videoFilter ? [videoFilter] : [])],
  ];

  const rate = usualFrameRate(stream);
  const isConstant = needsConstantRate(stream, target, dialect);
  const setsQuality = RATE_CONTROL.some((name) => videoOptions.has(name));
  return streamOptions(`v:${index}`, {
    filter: filters.join(','),
    ...tags.options,
    // A user's filter may change the colours, and knows best what they then are.
    ...(videoFilter && /color|zscale|tonemap|range/.test(videoFilter) && UNSET_COLOURS),
    ...(isConstant ? { r: `${rate.num}/${rate.den}` } : dialect.encoderClock(rate, outputTimeBase(rate))),
    ...withThreads({ c: encoder }, target.threads, dialect),
    ...BASICS[encoder],
    ...(SPEED_CONTROL.some((name) => videoOptions.has(name)) ? {} : fastMode(encoder, dialect)),
    ...(setsQuality ? {} : QUALITY[encoder]),
    // Older versions of ffmpeg give x264 the time base as its frame rate, and so a level that no player takes.
    ...(encoder === 'libx264' && !isConstant && { x264opts: `fps=${rate.num}/${rate.den}` }),
    ...(givesX265Captions(stream, target, dialect) && { a53cc: 1 }),
    // libvpx refuses hidden frames beside transparency.
    ...(format === 'yuva420p' && { 'auto-alt-ref': 0 }),
    // AVI has no presentation times, so reordering would delay the picture.
    ...(container.needsConstantRate && { bf: 0 }),
    // Apple's players take HEVC under this tag only.
    ...(/265|hevc/.test(encoder) && container.hasRotation && { tag: 'hvc1' }),
  });
}
