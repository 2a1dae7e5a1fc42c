import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import type { Size } from '../picture.js';
import type { ResizeAlgorithm, VideoOptions } from '../types.js';

export const SCALER_FLAGS: Readonly<Record<ResizeAlgorithm, string>> = {
  'fast-bilinear': 'fast_bilinear',
  bilinear: 'bilinear',
  bicubic: 'bicubic',
  nearest: 'neighbor',
  area: 'area',
  lanczos: 'lanczos',
};

/** Turns frames upright and applies the user's filter. These cannot follow a change of size, so the first undoes it. */
export function editFilters({ stream, uprightFilters }: VideoIndex, filter: string | undefined): string[] {
  const edits = [...uprightFilters, ...(filter ? [filter] : [])];
  return edits.length > 0 ? [`scale=${stream.width}:${stream.height}:flags=bicubic`, ...edits] : [];
}

/** From a decoded frame to the bytes that are handed out. One scaler changes both size and format, as in ffmpeg. */
export function pictureFilters(source: VideoIndex, { width, height }: Size, options: VideoOptions): string[] {
  const edits = editFilters(source, options.filter);
  // Chroma that is halved one way only cannot be transposed, so a plain decode converts to its final format first.
  const isLopsided = /422|440|411/.test(source.stream.pixelFormat ?? '');
  const isTransposed = source.uprightFilters.some((filter) => filter.includes('transpose'));
  return [
    ...(isLopsided && isTransposed ? edits.toSpliced(1, 0, `format=${options.pixelFormat}`) : edits),
    `scale=${width}:${height}:flags=${SCALER_FLAGS[options.resize?.algorithm ?? 'bicubic']}`,
    `format=${options.pixelFormat}`,
  ];
}
