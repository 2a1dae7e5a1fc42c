import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { frameSideData } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import { type Target, videoEncoderOf } from './video-encoder.js';

// The cutter moves closed captions across a cut only in H.264 and HEVC, and raw frames cannot hold them at all. So
// where any other video has them, the reader decodes it and sends it as H.264, with no loss and only keyframes.
export const RELAY_CODING = { c: 'libx264', preset: 'ultrafast', qp: 0, g: 1, 'x264-params': 'repeat-headers=1' };

export const CAPTIONED_CODECS = /^(h264|hevc|mpeg2video)$/;

interface Plan extends Target {
  readonly video: readonly VideoStreamInfo[];
}

const fitsRelay = ({ width = 0, height = 0, pixelFormat = '' }: VideoStreamInfo): boolean =>
  width % 2 === 0 && height % 2 === 0 && /^yuvj?4(20|22|44)p(10le)?$/.test(pixelFormat);
const needsRelay = ({ codec }: VideoStreamInfo, { isDecoded }: Plan): boolean => isDecoded || codec === 'mpeg2video';

/** Whether any captions of a track that is encoded come out whole. */
export function keepsCaptions({ dialect }: Recording, plan: Plan, stream: VideoStreamInfo): boolean {
  if (!dialect.captionEncoders.test(videoEncoderOf(stream, plan, dialect))) return false;
  return !needsRelay(stream, plan) || (dialect.encoders.has(RELAY_CODING.c) && plan.video.every(fitsRelay));
}

export async function relaysCaptions(recording: Recording, plan: Plan): Promise<boolean> {
  for (const stream of plan.video) {
    const isAtStake = CAPTIONED_CODECS.test(stream.codec ?? '') && needsRelay(stream, plan);
    if (!isAtStake || !keepsCaptions(recording, plan, stream)) continue;
    if (stream.hasClosedCaptions) return true;
    const sideData = await frameSideData(stream, recording.source, recording);
    if (sideData.some((data) => data.side_data_type?.includes('Closed Captions'))) return true;
  }
  return false;
}
