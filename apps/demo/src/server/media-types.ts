import type { MediaInfo, VideoStreamInfo } from '@hushcut/core';

const OTHER = 'application/octet-stream';

/** By ffmpeg's first name for the format. Each holds its own media: none can refer to another file. */
const FORMATS = new Map([
  ...Object.entries({ mov: 'video/mp4', matroska: 'video/webm', mpegts: 'video/mp2t', ogg: 'audio/ogg' }),
  ...Object.entries({ wav: 'audio/wav', mp3: 'audio/mpeg', flac: 'audio/flac', aac: 'audio/aac', aiff: 'audio/aiff' }),
  ...'avi flv asf mpeg mxf nut dv caf w64 wv ape au amr ac3 eac3'.split(' ').map((name) => [name, OTHER] as const),
]);

/** The results that a render can give, by extension, with the format that reads each. */
const EXTENSIONS = new Map(
  Object.entries({
    mov: 'mp4 m4v mov m4a m4b',
    matroska: 'mkv mka webm',
    mpegts: 'ts mts m2ts',
    ogg: 'ogg oga opus',
    aiff: 'aiff aif',
    ...Object.fromEntries(['avi', 'flv', 'wav', 'mp3', 'flac', 'aac'].map((name) => [name, name])),
  }).flatMap(([format, extensions]) => extensions.split(' ').map((extension) => [extension, format])),
);

/** The Content-Type of a format, if it is one that may be uploaded. */
export const typeOfFormat = (names: string): string | undefined => FORMATS.get(names.split(',')[0] ?? '');

/** The Content-Type of an extension, if it is one that may be rendered. */
export const typeOfExtension = (extension: string): string | undefined => typeOfFormat(EXTENSIONS.get(extension) ?? '');

/** Whether browsers show a picture as it is, at the times that hushcut means. They guess in a file that states no length. */
export function showsExactly({ format }: MediaInfo, { codec = '', pixelFormat = '' }: VideoStreamInfo): boolean {
  const isIndexed = /^(mov|matroska)\b/.test(format.name) && Boolean(format.durationSeconds);
  const isKnown = /^(h264|hevc|vp8|vp9|av1)$/.test(codec) && /^yuvj?420p/.test(pixelFormat);
  return isIndexed && isKnown && Math.abs(format.startSeconds ?? 0) < 0.05;
}
