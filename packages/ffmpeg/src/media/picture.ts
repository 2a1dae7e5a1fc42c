import type { VideoStreamInfo } from '../probe/types.js';
import type { StreamOptions } from '../process/args.js';
import { LOG_SIZE } from './other-format.js';
import { isInterlaced } from './packet-trust.js';

// ITU-T H.273 code points by ffprobe's names. Filters and encoders spell the names differently, but agree on these.
const codePoints = (names: string): ReadonlyMap<string | undefined, number> =>
  new Map(names.split(' ').map((name, code) => [name, code]));
const PRIMARIES = codePoints('- bt709 - - bt470m bt470bg smpte170m smpte240m film bt2020 smpte428 smpte431 smpte432');
const TRANSFERS = codePoints(
  '- bt709 - - bt470m bt470bg smpte170m smpte240m linear log100 log316 iec61966-2-4 bt1361e iec61966-2-1 bt2020-10 bt2020-12 smpte2084 smpte428 arib-std-b67',
);
const MATRICES = codePoints('gbr bt709 - - fcc bt470bg smpte170m smpte240m ycgco bt2020nc bt2020c smpte2085');

/** How decoded frames are to be read. NUT and some containers drop it, so it is restored from the probe. */
interface PictureTags {
  /** Marks the frames, which is where newer versions of ffmpeg look. */
  readonly filters: string[];
  /** Tells the encoder, which is where older ones do. */
  readonly options: StreamOptions;
}

export function pictureTags(stream: VideoStreamInfo): PictureTags {
  const range = stream.colorRange === 'pc' || stream.colorRange === 'tv' ? stream.colorRange : undefined;
  const colours = {
    color_primaries: PRIMARIES.get(stream.colorPrimaries),
    color_trc: TRANSFERS.get(stream.colorTransfer),
    colorspace: MATRICES.get(stream.colorSpace),
  };
  // `tb` and `bt` are how ffmpeg itself labels top-first and bottom-first frames whose fields are interleaved.
  const fieldMode = isInterlaced(stream) ? (stream.fieldOrder?.startsWith('t') ? 'tff' : 'bff') : undefined;
  const marks = Object.entries({ ...colours, range, field_mode: fieldMode })
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}=${value}`);
  const { sampleAspect } = stream;
  return {
    filters: [
      ...(sampleAspect ? [`setsar=${sampleAspect.num}/${sampleAspect.den}:max=65535`] : []),
      ...(marks.length > 0 ? [`setparams=${marks.join(':')}`] : []),
    ],
    options: {
      ...colours,
      color_range: range,
      chroma_sample_location: /^[a-z]+$/.exec(stream.chromaLocation ?? '')?.[0],
      flags: fieldMode && '+ildct+ilme',
    },
  };
}

export const isRgb = ({ pixelFormat = '' }: VideoStreamInfo): boolean => /rgb|bgr|gbr|pal8/.test(pixelFormat);

/** RGB is not counted: nothing takes it for limited range. */
export const isFullRange = (stream: VideoStreamInfo): boolean => stream.colorRange === 'pc' && !isRgb(stream);

/** What a pixel format holds. `chroma` is 420, 422 or 444, which sort as they should. */
export function pixelDepth(pixelFormat = ''): { bits: number; chroma: number; hasAlpha: boolean } {
  const bits = /(32|48|64)[lb]e$/.test(pixelFormat) ? 16 : Number(/(9|1[0-6])[lb]e$/.exec(pixelFormat)?.[1] ?? 8);
  const chroma = /444|rgb|bgr|gbr|pal8/.test(pixelFormat) ? 444 : /422|440/.test(pixelFormat) ? 422 : 420;
  return { bits, chroma, hasAlpha: /^(yuva|gbrap|ya\d)|argb|abgr|rgba|bgra/.test(pixelFormat) };
}

/**
 * Fits frames to the stream's size, should it change on the way, and logs the other size. Frames of that size pass
 * untouched, as do those of the size `uncropped`.
 * Full-range frames come out in `range`: left alone, a change of pixel format may squeeze them and keep the tag.
 */
export function keepSizeFilters(
  stream: VideoStreamInfo,
  range: 'pc' | 'tv' = 'pc',
  uncropped: { readonly width?: number; readonly height?: number } = stream,
): string[] {
  const { width = 0, height = 0, pixelFormat = '', sampleAspect: { num, den } = { num: 1, den: 1 } } = stream;
  const levels = isFullRange(stream) ? `:in_range=pc:out_range=${range}` : '';
  const fits = `eq(iw,${width})*eq(ih,${height})+eq(iw,${uncropped.width})*eq(ih,${uncropped.height})`;
  const size = (across: number | string, down: number | string): string =>
    `'if(${fits},iw,${across})':'if(${fits},ih,${down})'`;
  // `pad` rounds odd sizes and converts packed formats.
  if (width % 2 || height % 2 || !/^(yuv[aj]?4\d\dp|gbra?p|gray$|[rgba0]{4}$|...24$)/.test(pixelFormat))
    return [`scale=${size(`${width}+${LOG_SIZE}`, height)}${levels}`];
  const aspect = `(dar*${den}/${num})`;
  const across = `min(${width},2*round(${height}*${aspect}/2))+${LOG_SIZE}`;
  const down = `min(${height},2*round(${width}/${aspect}/2))`;
  return [`scale=${size(across, down)}${levels}`, `pad=${size(width, height)}:(ow-iw)/2:(oh-ih)/2`];
}

/** Turns the pixels the way a player would. */
export function uprightFilters({ rotationDegrees = 0, mirrored }: VideoStreamInfo): string[] {
  const quarterTurns: Record<number, string[]> = {
    0: [],
    90: ['transpose=clock'],
    180: ['hflip', 'vflip'],
    270: ['transpose=cclock'],
  };
  return [...(mirrored ? ['hflip'] : []), ...(quarterTurns[rotationDegrees] ?? [`rotate=${rotationDegrees}*PI/180`])];
}

export const isHdr = ({ colorTransfer = '' }: VideoStreamInfo): boolean => /smpte2084|arib-std-b67/.test(colorTransfer);

/** What to tell someone who takes this stream as raw NUT, if the tags that NUT drops would change how it looks. */
export function rawOutputWarning(stream: VideoStreamInfo): string | undefined {
  const { colorPrimaries, colorSpace, rotationDegrees = 0 } = stream;
  const isWide = colorPrimaries === 'bt2020' || Boolean(colorSpace?.startsWith('bt2020'));
  const hasFields = isInterlaced(stream) && rotationDegrees % 180 === 0;
  const traits = Object.entries({
    'full range': isFullRange(stream),
    HDR: isHdr(stream),
    'BT.2020': isWide,
    interlaced: hasFields,
  });
  const lost = traits.flatMap(([name, isSo]) => (isSo ? [name] : []));
  if (lost.length === 0) return undefined;

  const { filters, options } = pictureTags({
    ...stream,
    sampleAspect: undefined,
    ...(!hasFields && { fieldOrder: undefined }),
  });
  const flags = Object.entries(options).flatMap(([name, value]) =>
    value === undefined || name === 'chroma_sample_location' ? [] : [`-${name} ${value}`],
  );
  return (
    `raw NUT cannot say that the picture is ${lost.join(', ')}.\n` +
    `Add to the ffmpeg that encodes it: -vf ${filters.join(',')} ${flags.join(' ')}`
  );
}
