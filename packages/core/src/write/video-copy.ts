import type { SeamStyle } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container } from '@hushcut/ffmpeg/internal';
import {
  hasSampleEntries,
  isInterlaced,
  needsSeams,
  pictureTags,
  streamOptions,
  usualFrameRate,
} from '@hushcut/ffmpeg/internal';

/** Input options that have ffmpeg measure the frame rate, from which come the first decode timestamp and a timecode. */
export const COPY_INPUT_ARGS: readonly string[] = ['-fpsprobesize', '3'];

/** VP9's names for the matrices of ITU-T H.273, by code point. */
const VP9_COLOUR_SPACES: Readonly<Record<number, string>> = {
  1: 'bt709',
  5: 'bt601',
  6: 'smpte170',
  7: 'smpte240',
  9: 'bt2020',
};

/** A filter that writes the colour tags into every header, where the source's container alone may have held them. */
function colourFilter(stream: VideoStreamInfo, { format }: Container, seams: SeamStyle): string | undefined {
  const { color_primaries, color_trc, colorspace, color_range } = pictureTags(stream).options;
  const filter = (options: Record<string, string | number | undefined>): string | undefined => {
    const given = Object.entries(options).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${value}`));
    return given.length > 0 ? `${stream.codec}_metadata=${given.join(':')}` : undefined;
  };
  // A VP9 decoder goes by the keyframe, even where that says "unknown".
  if (stream.codec === 'vp9') return filter({ color_space: VP9_COLOUR_SPACES[Number(colorspace)] });
  // An HEVC decoder goes by each SPS in turn, so the source's must say what a seam's own does.
  const hasTwoHeaders = stream.codec === 'hevc' && !seams.sharesHeader;
  if (format !== 'mpegts' && format !== 'flv' && !hasTwoHeaders) return undefined;
  return filter({
    colour_primaries: color_primaries,
    transfer_characteristics: color_trc,
    matrix_coefficients: colorspace,
    video_full_range_flag: color_range === 'pc' ? 1 : undefined,
  });
}

/** Output options that copy the cutter's `index`th video stream, restoring what only its container said about it. */
export function videoCopyArgs(
  stream: VideoStreamInfo,
  index: number,
  container: Container,
  seams: SeamStyle = {},
): string[] {
  const { flags: _forEncoders, ...colours } = pictureTags(stream).options;
  const hasColours = Boolean(stream.colorPrimaries ?? stream.colorTransfer ?? stream.colorSpace);
  const { num, den } = usualFrameRate(stream);
  return [
    ...streamOptions(`v:${index}`, {
      c: 'copy',
      ...colours,
      r: container.needsConstantRate ? `${num}/${den}` : undefined,
      bsf: colourFilter(stream, container, seams),
      ...(!needsSeams(stream) && isInterlaced(stream) && { field_order: stream.fieldOrder }),
      // Apple's players take only hvc1, under which no parameter set may come in a packet.
      ...(stream.codec === 'hevc' && hasSampleEntries(container) && { tag: seams.setsInHeaderOnly ? 'hvc1' : 'hev1' }),
    }),
    ...(hasColours && hasSampleEntries(container) ? ['-movflags', '+write_colr'] : []),
  ];
}
