import { Readable } from 'node:stream';
import { runFfmpeg } from '@hushcut/core';
import type { Video } from '@hushcut/frames';
import { NutDemuxer, type NutItem } from '@hushcut/nut';

export interface PictureOptions {
  readonly isJpeg: boolean;
  /** Applied to the frames before they are encoded. */
  readonly filters: readonly string[];
  readonly signal: AbortSignal;
}

/** Picture files have square pixels. */
export function squarePixelFilters({ info: { sampleAspect, rotationDegrees = 0 } }: Video): string[] {
  if (!sampleAspect || sampleAspect.num === sampleAspect.den) return [];
  const { num, den } = sampleAspect;
  return [`scale=iw*${rotationDegrees % 180 === 90 ? `${den}/${num}` : `${num}/${den}`}:ih`, 'setsar=1'];
}

/** RGB frames of this video as the bytes of picture files, all from one ffmpeg. */
export async function* encodePictures(
  video: Video,
  frames: AsyncIterable<Buffer>,
  { isJpeg, filters, signal }: PictureOptions,
): AsyncGenerator<Buffer> {
  const args = [
    ...['-v', 'error', '-f', 'rawvideo', '-pix_fmt', 'rgb24', '-s', `${video.width}x${video.height}`, '-i', 'pipe:0'],
    ...(filters.length > 0 ? ['-vf', filters.join(',')] : []),
    ...(isJpeg ? ['-c:v', 'mjpeg', '-q:v', '2', '-pix_fmt', 'yuvj420p'] : ['-c:v', 'png']),
    ...['-f', 'nut', 'pipe:1'],
  ];
  const input = Readable.from(frames, { objectMode: false });
  const output = new NutDemuxer();
  // A failure also destroys `output`, and is thrown from there.
  const run = runFfmpeg(args, { input, output, signal }).catch(() => {});
  try {
    for await (const item of output as AsyncIterable<NutItem>) if (item.kind === 'packet') yield item.data;
  } finally {
    await run;
    input.destroy();
  }
}
