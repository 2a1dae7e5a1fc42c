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
    ...{
      mp4: 'mov',
      m4v: 'mov',
      mov: 'mov',
      m4a: 'mov',
      m4b: 'mov',
      mkv: 'matroska',
      mka: 'matroska',
      webm: 'matroska',
    },
    ...{ ts: 'mpegts', mts: 'mpegts', m2ts: 'mpegts', avi: 'avi', flv: 'flv', ogg: 'ogg', oga: 'ogg', opus: 'ogg' },
    ...{ wav: 'wav', mp3: 'mp3', flac: 'flac', aac: 'aac', aiff: 'aiff', aif: 'aiff' },
  }),
);

/** The Content-Type of a format, if it is one that may be uploaded. */
export const typeOfFormat = (names: string): string | undefined => FORMATS.get(names.split(',')[0] ?? '');

/** The Content-Type of an extension, if it is one that may be rendered. */
export const typeOfExtension = (extension: string): string | undefined => typeOfFormat(EXTENSIONS.get(extension) ?? '');

/**
 * Whether browsers play a file, and seek in it to the time that hushcut means. They guess their way in MP3 and ADTS,
 * which have no index, and in a file that states no length. They play AC-3 without a sound or an error.
 */
export function playsExactly({ format, streams }: MediaInfo, video: VideoStreamInfo | undefined): boolean {
  const sound = streams.find((stream) => stream.type === 'audio');
  return (
    /^(mov|matroska|wav|flac|ogg)\b/.test(format.name) &&
    Boolean(format.durationSeconds) &&
    Math.abs(format.startSeconds ?? 0) < 0.05 &&
    /^(aac|mp3|opus|vorbis|flac|pcm_(s16|s24|f32)le)$/.test(sound?.codec ?? '') &&
    (!video || (/^(h264|hevc|vp8|vp9|av1)$/.test(video.codec ?? '') && /^yuvj?420p/.test(video.pixelFormat ?? '')))
  );
}
