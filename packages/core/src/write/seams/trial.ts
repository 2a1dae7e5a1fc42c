import { finished, pipeline } from 'node:stream/promises';
import type { SeamStyle, SourceQuality } from '@hushcut/cut';
import { av1SequenceHeader, hevcCodingTools, hevcHeaderSuffices, seamMisfit } from '@hushcut/cut/internal';
import { FfmpegError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs } from '@hushcut/ffmpeg/internal';
import { allEnded, hasSampleEntries, locate, needsSeams, ProcessGroup, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, type Packet, type VideoStream } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';
import { messagesFor, sideDataPlace } from '../side-data.js';
import { encodeArgs, headerArgs, SEAM_RECIPES, type SeamEncoding, seamArgs, trialSeamArgs } from './args.js';
import { planDolbyVision } from './dolby-vision.js';
import { INTRA_SEAMS } from './intra.js';
import { obstacleTo } from './recipe.js';

/** How one track's seams are made. */
export interface SeamPlan {
  readonly style: SeamStyle;
  /** The header that they will have. */
  readonly stream: VideoStream;
  args(quality: SourceQuality | undefined, threads: number): string[];
  /** For the frames of another input. */
  outputArgs(filters: string): string[];
}

/** What the user and the output ask of seams. */
interface SeamWishes {
  /** Every copied frame must be bit-identical to the source's. */
  readonly exactCopy?: boolean;
  readonly dissolveSeconds?: number;
  /** Present if the output is one, so that someone may be waiting for each frame. */
  readonly stream?: unknown;
  /** Frames of another input are added, which have no Dolby Vision. */
  readonly addsFrames?: boolean;
  /** The output's, if it is known. */
  readonly container?: Container;
  readonly encoderArgs?: EncoderArgs;
}

/** Why no seam can be made. */
class Obstacle extends Error {}

interface FirstFrame {
  readonly stream: VideoStream;
  readonly packet: Packet;
}

async function firstFrame(recording: Recording, args: readonly string[], feeds = false): Promise<FirstFrame> {
  const processes = new ProcessGroup(recording);
  const feed = feeds ? recording.source.stream : undefined;
  const items: NutItem[] = [];
  try {
    await processes.run(() => {
      const child = processes.start(args, { role: 'trying a seam', stdin: feed && 'pipe', stdout: 'pipe' });
      const demuxer = new NutDemuxer().on('data', (item: NutItem) => items.push(item));
      return Promise.all([pipeline(child.stdout, demuxer), finished(demuxer), feed?.preview(child)]);
    });
  } catch (error) {
    // Something from outside ended it.
    if (!(error instanceof FfmpegError) || error.signal) throw error;
    throw new Obstacle(`seams fail: ${tidyLogLine(error.lastLines.at(-1) ?? '')}`);
  }
  const [header, packet] = items;
  if (header?.kind !== 'header' || packet?.kind !== 'packet') throw new Obstacle('the video has no first frame');
  return { stream: header.streams[0] as VideoStream, packet };
}

const MOST_TRIALS_KEPT = 16;
const trials = new Map<string, FirstFrame>();

/** A trial reads no input, so one serves all the like files of a batch. Failures may be passing, and are not kept. */
async function trySeam(recording: Recording, args: readonly string[]): Promise<FirstFrame> {
  const key = JSON.stringify([locate('ffmpeg').path, args]);
  const trial = trials.get(key) ?? (await firstFrame(recording, args));
  trials.set(key, trial);
  if (trials.size > MOST_TRIALS_KEPT) trials.clear();
  return trial;
}

const NO_AV1_ENCODER = "an AV1 track has one sequence header, and no encoder here writes the source's";

function misfit({ codec = '' }: VideoStreamInfo, source: FirstFrame, trial: FirstFrame): string | undefined {
  if (codec !== 'av1') return seamMisfit(codec, source.stream, trial.stream, trial.packet);
  const required = av1SequenceHeader(source.packet.data);
  const isSame = required && av1SequenceHeader(trial.packet.data)?.equals(required);
  return isSame ? undefined : NO_AV1_ENCODER;
}

/** Why a copy with such seams would not play where the source does, or undefined. */
export function whyTagIsLost(
  stream: VideoStreamInfo,
  style: SeamStyle | undefined,
  container: Container,
): string | undefined {
  if (stream.codecTag !== 'hvc1' || !hasSampleEntries(container) || style?.setsInHeaderOnly) return undefined;
  return "seams would need the tag hev1 in place of hvc1, and Apple's players refuse that";
}

/** Proves a recipe by encoding a blank frame, and gives that frame's header. */
async function prove(encoding: SeamEncoding, readSource: () => Promise<FirstFrame>): Promise<VideoStream> {
  const { recording, stream, recipe } = encoding;
  const obstacle = obstacleTo(recipe, stream, encoding.source);
  if (obstacle) throw new Obstacle(obstacle);
  const isAv1 = stream.codec === 'av1';
  const [trial, source] = await allEnded([
    trySeam(recording, trialSeamArgs(encoding)).catch((error: unknown) => {
      // Few builds have all of AV1's encoders, so why one of them failed says little.
      throw isAv1 && error instanceof Obstacle ? new Obstacle(NO_AV1_ENCODER) : error;
    }),
    (isAv1 || recipe.style?.sharesHeader) && readSource(),
  ]);
  const fault = source && misfit(stream, source, trial);
  if (fault) throw new Obstacle(fault);
  const { extradata } = trial.stream;
  if (recipe === INTRA_SEAMS && extradata?.length && !(await readSource()).stream.extradata?.equals(extradata)) {
    throw new Obstacle(`no encoder here writes the header of this ${stream.codec}`);
  }
  return trial.stream;
}

function asObstacle(error: unknown): Obstacle {
  if (error instanceof Obstacle) return error;
  throw error;
}

async function planTrack(recording: Recording, stream: VideoStreamInfo, wishes: SeamWishes): Promise<SeamPlan> {
  const { container, encoderArgs, exactCopy, dissolveSeconds } = wishes;
  let source: Promise<FirstFrame> | undefined;
  const readSource = (): Promise<FirstFrame> => {
    source ??= firstFrame(recording, headerArgs(recording.source.args, stream), true);
    return source;
  };
  const opening = stream.codec === 'hevc' ? await readSource() : undefined;
  const place = container ? sideDataPlace(container, encoderArgs) : 'boxes';
  const dolby = opening ? planDolbyVision(recording, stream, opening, Boolean(place) && !wishes.addsFrames) : {};
  if ('obstacle' in dolby) throw new Obstacle(dolby.obstacle);

  let first: Obstacle | undefined;
  for (const recipe of needsSeams(stream) ? (SEAM_RECIPES.get(stream.codec) ?? []) : [INTRA_SEAMS]) {
    const encoding = { stream, recipe, source: { tools: opening && hevcCodingTools(opening.stream) }, recording };
    const header = await prove(encoding, readSource).catch(asObstacle);
    if (header instanceof Obstacle) {
      first ??= header;
      continue;
    }
    if (first && stream.codec !== 'av1') {
      recording.onMessage?.({ level: 'info', text: `seams bring their own sequence header: ${first.message}` });
    }
    // Under this tag no packet may hold a parameter set.
    const wantsHvc1 =
      recipe.style?.sharesHeader && (container ? hasSampleEntries(container) : stream.codecTag === 'hvc1');
    const style: SeamStyle = {
      ...recipe.style,
      ...dolby,
      setsInHeaderOnly: opening && wantsHvc1 ? hevcHeaderSuffices(opening.stream, opening.packet) : undefined,
      messages: messagesFor(recording, stream, place),
      usesStandIns: !exactCopy,
      maxWaitSeconds: wishes.stream ? 0 : undefined,
    };
    const obstacle = container && whyTagIsLost(stream, style, container);
    if (obstacle) throw new Obstacle(obstacle);
    const args: SeamPlan['args'] = (quality, threads) =>
      seamArgs({ ...encoding, dissolveSeconds, source: { ...encoding.source, quality, threads } });
    return { style, stream: header, args, outputArgs: (filters) => encodeArgs(encoding, filters) };
  }
  throw first ?? new Obstacle(`${stream.codec} cannot be spliced`);
}

/** How the seams of each track that needs them are made, or else why one track can have none. */
export async function planSeams(
  recording: Recording,
  video: readonly VideoStreamInfo[],
  wishes: SeamWishes = {},
): Promise<{ readonly seams: readonly (SeamPlan | undefined)[] } | { readonly obstacle: string }> {
  const seams: (SeamPlan | undefined)[] = [];
  try {
    for (const stream of video) {
      const hasSeams = needsSeams(stream) || wishes.dissolveSeconds || wishes.addsFrames;
      seams.push(hasSeams ? await planTrack(recording, stream, wishes) : undefined);
    }
    return { seams };
  } catch (error) {
    return { obstacle: asObstacle(error).message };
  }
}
