import { OUTPUT_ORIGIN_SECONDS } from '@hushcut/cut';
import { MAX_SOUND_LEAD_SECONDS } from '@hushcut/cut/internal';
import type { AudioStreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, Dialect } from '@hushcut/ffmpeg/internal';
import {
  CUT_INPUT_ARGS,
  hasIndexFirst,
  isQuickTimeKind,
  LOG_ARGS,
  labelArgs,
  streamOptions,
} from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import type { SoundRates } from './audio-bit-rates.js';
import { audioEncoderArgs } from './audio-encoder.js';
import type { SideInputs } from './extras/side-inputs.js';
import type { ParallelTrack } from './parallel-encoder.js';
import type { SideData, VideoPlan } from './side-data.js';
import { COPY_INPUT_ARGS, videoCopyArgs } from './video-copy.js';
import { needsConstantRate, videoEncoderArgs } from './video-encoder.js';

/** Whether the output's index goes before its media, which costs one more pass over the output. */
export async function wantsIndexFirst({ source, probe }: Recording, container: Container): Promise<boolean> {
  if (container.format === 'ipod') return true;
  if (!isQuickTimeKind(container) || !probe.format.name.includes('mp4')) return false;
  // A pipe can be read no other way, and what comes from a server is likely to go back to one.
  return !source.path || hasIndexFirst(source.path);
}

const VIDEO_ALIASES: ReadonlyMap<string, string> = new Map([
  ['-vcodec', '-c:v'],
  ['-vtag', '-tag:v'],
]);

/** A copied track whose start is not cut keeps its encoder's priming, of up to this much. */
const COPIED_PRIMING_SAMPLES = 2048;

export interface WriterPlan extends VideoPlan {
  /** The first of the audio tracks in the cutter's output. */
  readonly audio: readonly AudioStreamInfo[];
  /** The members of `audio` that come as packets rather than as PCM. */
  readonly copiedAudio?: readonly AudioStreamInfo[];
  /** How many encoders the sound may have in all. Default 1. */
  readonly soundEncoders?: number;
  /** The source's gain and peak tags no longer hold. */
  readonly changesLevel?: boolean;
  readonly extras: SideInputs;
  /** Absent for stdout. */
  readonly path?: string;
}

/** With what a look at the source has settled. */
export interface SettledPlan extends WriterPlan {
  readonly soundRates: SoundRates;
  /** These too come as packets. */
  readonly parallelTracks: readonly ParallelTrack[];
  readonly isIndexFirst: boolean;
  /** For each video track. */
  readonly sideData: readonly SideData[];
}

/** ffmpeg heeds only the last `-movflags`, so all become one. A fragmented file has its index first already. */
function withMovFlags(args: readonly string[], isIndexFirst: boolean): string[] {
  const flags = args.filter((_, index) => args[index - 1] === '-movflags');
  if (isIndexFirst && !flags.some((flag) => /faststart|frag|empty_moov|dash|cmaf/.test(flag))) flags.push('faststart');
  const others = args.filter((arg, index) => arg !== '-movflags' && args[index - 1] !== '-movflags');
  return flags.length > 0 ? [...others, '-movflags', flags.map((flag) => flag.replace(/^\b/, '+')).join('')] : others;
}

/** To ffmpeg a cover is one more video stream, so `-c:v x` becomes `-c:v:0 x`, once for each true video track. */
function sparingCovers(passed: readonly string[], videoCount: number): string[] {
  const videoFlagAt = (index: number): string | undefined =>
    VIDEO_ALIASES.get(passed[index] ?? '') ?? passed[index]?.match(/^-[\w-]+(:s)?:v$/)?.[0];
  return passed.flatMap((word, index) => {
    const flag = videoFlagAt(index - 1);
    if (flag) return Array.from({ length: videoCount }, (_, track) => [`${flag}:${track}`, word]).flat();
    return videoFlagAt(index) ? [] : word;
  });
}

function audioCopyArgs(track: AudioStreamInfo, index: number, plan: WriterPlan, dialect: Dialect): string[] {
  const needsRoom = plan.video.length > 0 && /matroska|webm/.test(plan.container.format);
  const room = needsRoom ? dialect.matroskaPriming(COPIED_PRIMING_SAMPLES / (track.sampleRate ?? 48_000)) : [];
  // Firefox heeds the delay in an MP3's Info tag only after the name LAME or Lavc. A copy would be named Lavf.
  const name = plan.container.format === 'mp3' ? [`-metadata:s:a:${index}`, 'encoder=Lavc'] : [];
  return [`-c:a:${index}`, 'copy', ...room, ...name];
}

function parallelArgs({ streamIndex, stampsEnd, frameSamples }: ParallelTrack, { video }: WriterPlan): string[] {
  // Each packet goes back to its place on the grid, and lasts until its stamp says.
  const setts = `setts=ts=STARTPTS+N*${frameSamples}:duration=PTS-STARTPTS-(N-1)*${frameSamples}`;
  return streamOptions(`a:${streamIndex - video.length}`, { c: 'copy', bsf: stampsEnd ? setts : undefined });
}

function videoArgs(stream: VideoStreamInfo, index: number, plan: SettledPlan, dialect: Dialect): string[] {
  const { container } = plan;
  const side = plan.sideData[index] as SideData;
  return [
    ...['-map', `0:v:${index}`, ...labelArgs({ ...stream, tags: side.tags }, `v:${index}`, container)],
    ...(plan.copiesVideo
      ? videoCopyArgs(stream, index, container, plan.seamStyles?.[index])
      : videoEncoderArgs(stream, index, plan, dialect)),
    ...streamOptions(`v:${index}`, side.options),
  ];
}

/** Takes the cutter's output as NUT on stdin, and writes the finished file. */
export function writerArgs(plan: SettledPlan, dialect: Dialect): string[] {
  const { video, audio, copiesVideo, container, encoderArgs, path, extras } = plan;
  const rotations = video.flatMap(({ rotationDegrees }, index) =>
    copiesVideo && rotationDegrees ? [dialect.rotation(index, rotationDegrees)] : [],
  );
  const isConstant = !copiesVideo && video.some((stream) => needsConstantRate(stream, plan, dialect));
  const timing = dialect.frameTiming(isConstant ? 'cfr' : 'passthrough');
  const args = [
    ...[...LOG_ARGS, '-n', ...CUT_INPUT_ARGS, '-itsoffset', `${-OUTPUT_ORIGIN_SECONDS}`],
    ...(copiesVideo ? COPY_INPUT_ARGS : []),
    // Frames to encode may be raw, and too large to queue.
    ...(copiesVideo || video.length === 0 ? dialect.readWithoutNaps : []),
    ...[...rotations.flatMap(({ input }) => input), '-i', 'pipe:0', ...extras.inputArgs],
    ...video.flatMap((stream, index) => videoArgs(stream, index, plan, dialect)),
    ...(video.length > 0 && !copiesVideo ? timing : []),
    ...rotations.flatMap(({ output }) => output),
    ...audio.flatMap((track, index) => [
      ...['-map', `0:a:${index}`, ...labelArgs(track, `a:${index}`, container, plan.changesLevel)],
      ...(plan.copiedAudio?.includes(track)
        ? audioCopyArgs(track, index, plan, dialect)
        : audioEncoderArgs(track, index, container, encoderArgs, dialect, plan.soundRates.get(track.index))),
    ]),
    ...extras.outputArgs,
    ...['-max_interleave_delta', `${2 * MAX_SOUND_LEAD_SECONDS * 1e6}`, '-max_muxing_queue_size', '65536'],
    ...['-f', container.format, ...(container.options ?? []), ...sparingCovers(encoderArgs.passed, video.length)],
    // Last, so that they overrule the options for encoding those tracks.
    ...plan.parallelTracks.flatMap((track) => parallelArgs(track, plan)),
  ];
  return [...withMovFlags(args, plan.isIndexFirst), path === undefined ? 'pipe:1' : `file:${path}`];
}
