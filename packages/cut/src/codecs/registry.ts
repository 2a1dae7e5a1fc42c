import type { Packet, VideoStream } from '@hushcut/nut';
import { CutError } from '../error.js';
import type { SeamStyle } from '../video-track.js';
import { av1Bitstream } from './av1.js';
import { unlessBad } from './bits.js';
import type { Bitstream } from './bitstream.js';
import { flaggedBitstream } from './flagged.js';
import { H264Bitstream } from './h264/bitstream.js';
import { HevcBitstream } from './hevc/bitstream.js';
import { vp8Bitstream } from './vp8.js';
import { vp9Bitstream } from './vp9.js';

type Open = (stream: VideoStream, style?: SeamStyle) => Bitstream;

const open: Open = (stream) => flaggedBitstream('open', stream);
const intra: Open = (stream) => flaggedBitstream('intra', stream);

const CODECS: ReadonlyMap<string, Open> = new Map([
  ['h264', (stream) => new H264Bitstream(stream)],
  ['hevc', (stream, style) => new HevcBitstream(stream, style)],
  ['vp8', vp8Bitstream],
  ['vp9', vp9Bitstream],
  ['av1', av1Bitstream],
  ['mpeg2video', open],
  ['mpeg4', open],
  // For any other codec whose frames stand alone.
  ['intra', intra],
  ['prores', intra],
  ['mjpeg', intra],
  ['rawvideo', intra],
]);

/** Why video of this codec, by ffmpeg's name for it, must be decoded before it is cut, if it must. */
export function codecObstacle(codec = 'unknown'): string | undefined {
  if (codec === 'rawvideo') return 'the video is raw already';
  return CODECS.has(codec) ? undefined : `${codec} packets cannot be cut as they are`;
}

export function bitstreamFor(codec: string, stream: VideoStream, style?: SeamStyle): Bitstream {
  const rules = CODECS.get(codec);
  if (!rules)
    throw new CutError('UNSUPPORTED_STREAM', `${codec} packets cannot be cut. Decode them to rawvideo first.`);
  return rules(stream, style);
}

/** Why seams that begin as `seam` and `first` do cannot run under the source's sequence header, or undefined if they can. */
export function seamMisfit(codec: string, source: VideoStream, seam: VideoStream, first: Packet): string | undefined {
  const rules = unlessBad(() => bitstreamFor(codec, source).fittedSeams);
  if (!rules) return `the header of this ${codec} cannot be shared`;
  try {
    rules.adopt(first, seam, { number: 0, order: 0 });
    return undefined;
  } catch (error) {
    if (error instanceof CutError) return error.message;
    throw error;
  }
}
