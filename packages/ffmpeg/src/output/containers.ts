import { extname } from 'node:path';
import { refuse } from '@hushcut/error';
import { pathOfUrl } from '../input/source.js';
import { INTRA_CODECS } from '../media/packet-trust.js';

/** What a kind of output file takes, and what it gets by default. */
export interface Container {
  /** ffmpeg's name for the muxer. */
  readonly format: string;
  /** Absent for a sound file. */
  readonly videoEncoder?: string;
  /** `pcm` stands for PCM as deep as the source. */
  readonly audioEncoder: string;
  /** Video codecs that can be spliced in it. */
  readonly copies?: readonly string[];
  readonly hasOneAudioTrack?: boolean;
  /** It can say that a copied picture is turned. */
  readonly hasRotation?: boolean;
  /** It stores frame numbers rather than times, or its default codec does. */
  readonly needsConstantRate?: boolean;
  /** It is written front to back, and so may keep less than a file of its kind. */
  readonly isStreamed?: boolean;
  readonly options?: readonly string[];
}

const x264 = { videoEncoder: 'libx264', audioEncoder: 'aac' };
const NAL_CODECS = ['h264', 'hevc'];
const WEBM_CODECS = ['vp8', 'vp9', 'av1'];
const mp4: Container = {
  format: 'mp4',
  ...x264,
  copies: [...NAL_CODECS, 'vp9', 'av1'],
  hasRotation: true,
};
const mpegts: Container = { format: 'mpegts', ...x264, copies: NAL_CODECS };
const m4a: Container = { format: 'ipod', audioEncoder: 'aac' };
const ogg: Container = { format: 'ogg', audioEncoder: 'libvorbis' };
const aiff: Container = {
  format: 'aiff',
  audioEncoder: 'pcm',
  hasOneAudioTrack: true,
  options: ['-write_id3v2', '1'],
};

export const RAW_NUT: Container = { format: 'nut', videoEncoder: 'rawvideo', audioEncoder: 'pcm' };

const BY_EXTENSION: ReadonlyMap<string, Container> = new Map(
  Object.entries({
    mp4,
    m4v: mp4,
    mov: { ...mp4, format: 'mov', copies: [...NAL_CODECS, ...INTRA_CODECS] },
    mkv: {
      format: 'matroska',
      ...x264,
      copies: [...NAL_CODECS, ...WEBM_CODECS, ...INTRA_CODECS],
    },
    webm: {
      format: 'webm',
      videoEncoder: 'libvpx-vp9',
      audioEncoder: 'libopus',
      copies: WEBM_CODECS,
    },
    ts: mpegts,
    mts: mpegts,
    m2ts: mpegts,
    flv: { format: 'flv', ...x264, copies: ['h264'], hasOneAudioTrack: true },
    avi: { format: 'avi', videoEncoder: 'libx264', audioEncoder: 'pcm', copies: INTRA_CODECS, needsConstantRate: true },
    nut: RAW_NUT,
    wav: { format: 'wav', audioEncoder: 'pcm', hasOneAudioTrack: true, options: ['-rf64', 'auto'] },
    aiff,
    aif: aiff,
    flac: { format: 'flac', audioEncoder: 'flac', hasOneAudioTrack: true },
    mp3: { format: 'mp3', audioEncoder: 'libmp3lame', hasOneAudioTrack: true },
    m4a,
    m4b: m4a,
    aac: { format: 'adts', audioEncoder: 'aac', hasOneAudioTrack: true },
    opus: { format: 'opus', audioEncoder: 'libopus' },
    ogg,
    oga: ogg,
    mka: { format: 'matroska', audioEncoder: 'aac' },
  }),
);

/** What a stream output can get. `mp4` is fragmented, and `nut` is raw. */
export type StreamFormat = 'nut' | 'mp4' | 'mkv' | 'webm' | 'ts' | 'mp3' | 'opus' | 'wav';

/** How a stream differs from a file with that extension. */
const STREAMED: Readonly<Record<StreamFormat, Partial<Container>>> = {
  nut: {},
  mp4: {
    options: [
      // The index waits for the first fragment, so that its edit lists can hide priming and the delay of B-frames.
      ...['-movflags', '+frag_keyframe+empty_moov+delay_moov+default_base_moof'],
      // Sound alone has no keyframe to end a fragment, and a GOP may last minutes.
      ...['-frag_duration', '1000000'],
    ],
  },
  mkv: {},
  webm: {},
  ts: {},
  mp3: {},
  opus: {},
  wav: { options: [] },
};

/** Whether it is MP4 or QuickTime, where a tag says how a codec is stored. */
export function hasSampleEntries({ format }: Container): boolean {
  return format === 'mp4' || format === 'mov';
}

/** Whether it is any of MP4, M4A and QuickTime. */
export function isQuickTimeKind(container: Container): boolean {
  return hasSampleEntries(container) || container.format === 'ipod';
}

export function containerFor(fileName: string): Container {
  const container = BY_EXTENSION.get(extname(fileName).slice(1).toLowerCase());
  if (container) return container;
  refuse(
    `cannot tell from its extension what kind of file ${fileName} should be.\n` +
      `End it in one of: ${[...BY_EXTENSION.keys()].map((extension) => `.${extension}`).join(' ')}`,
  );
}

/** Undefined for a stream. */
export function outputPath(output: unknown): string | undefined {
  if (output instanceof URL) return pathOfUrl(output);
  return typeof output === 'string' ? output : undefined;
}

/** What an output gets: a file by its extension, and a stream by `format`. */
export function outputContainer({ output, format }: { output?: unknown; format?: StreamFormat | null }): Container {
  const name = format ?? 'nut';
  if (!Object.hasOwn(STREAMED, name)) {
    const choices = Object.keys(STREAMED).join(', ');
    refuse(`there is no stream format "${name}".\nChoose from: ${choices}.`);
  }
  const named = BY_EXTENSION.get(name) as Container;
  const path = outputPath(output);
  if (path === undefined) return named === RAW_NUT ? named : { ...named, ...STREAMED[name], isStreamed: true };
  const container = containerFor(path);
  if (!format || container === named) return container;
  refuse(
    `the format ${format} does not agree with the extension of ${path}.\nLeave the format out: it is for streams.`,
  );
}
