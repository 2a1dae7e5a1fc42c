import type { VideoIndex } from '@hushcut/core';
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
  return [
    ...editFilters(source, options.filter),
    `scale=${width}:${height}:flags=${SCALER_FLAGS[options.resize?.algorithm ?? 'bicubic']}`,
    `format=${options.pixelFormat}`,
  ];
}
