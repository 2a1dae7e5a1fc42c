import { pipeline } from 'node:stream/promises';
import type { SeamStyle, SourceQuality } from '@hushcut/cut';
import { av1SequenceHeader, hevcHeaderSuffices, seamMisfit } from '@hushcut/cut/internal';
import { FfmpegError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs } from '@hushcut/ffmpeg/internal';
import { allEnded, locate, needsSeams, ProcessGroup, tidyLogLine } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, type Packet, type VideoStream } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';
import { messagesFor, sideDataPlace } from '../side-data.js';
import { headerArgs, seamArgs, seamRecipes, trialSeamArgs } from './args.js';
import { planDolbyVision } from './dolby-vision.js';
import { wantsHvc1, whyTagIsLost } from './hevc-tag.js';
import type { SeamRecipe } from './recipe.js';

/** How one track's seams are made. */
export interface SeamPlan {
  readonly style: SeamStyle;
  /** The header that they will have. */
  readonly stream: VideoStream;
  args(quality: SourceQuality | undefined, threads: number): string[];
}

/** What the user and the output ask of seams. */
interface SeamWishes {
  /** Every copied frame must be bit-identical to the source's. */
  readonly exactCopy?: boolean;
  /** Someone is waiting for each frame. */
  readonly isLive?: boolean;
  /** The output's, if it is known. */
  readonly container?: Container;
  readonly encoderArgs?: EncoderArgs;
}

/** Why no seam can be made. */
interface Obstacle {
  readonly obstacle: string;
}

interface FirstFrame {
  readonly stream: VideoStream;
  readonly packet: Packet;
}

async function firstFrame(
  recording: Recording,
  args: readonly string[],
  feeds = false,
): Promise<FirstFrame | Obstacle> {
  const processes = new ProcessGroup(recording);
  const feed = feeds ? recording.source.stream : undefined;
  let stream: VideoStream | undefined;
  let packet: Packet | undefined;
  const collect = async (items: AsyncIterable<NutItem>): Promise<void> => {
    for await (const item of items) {
      if (item.kind === 'header') stream = item.streams[0] as VideoStream;
      else packet ??= item;
    }
  };
  try {
    await processes.run(() => {
      const child = processes.start(args, { role: 'trying a seam', stdin: feed && 'pipe', stdout: 'pipe' });
      return Promise.all([pipeline(child.stdout, new NutDemuxer(), collect), feed?.preview(child)]);
    });
  } catch (error) {
    // Something from outside ended it.
    if (!(error instanceof FfmpegError) || error.signal) throw error;
    return { obstacle: `seams fail: ${tidyLogLine(error.lastLines.at(-1) ?? '')}` };
  }
  return stream && packet ? { stream, packet } : { obstacle: 'the video has no first frame' };
}

const MOST_TRIALS_KEPT = 16;
const trials = new Map<string, FirstFrame>();

/** A trial reads no input, so one serves all the like files of a batch. Failures may be passing, and are not kept. */
async function trySeam(recording: Recording, args: readonly string[]): Promise<FirstFrame | Obstacle> {
  const key = JSON.stringify([locate('ffmpeg').path, args]);
  const trial = trials.get(key) ?? (await firstFrame(recording, args));
  if (!('obstacle' in trial)) trials.set(key, trial);
  if (trials.size > MOST_TRIALS_KEPT) trials.clear();
  return trial;
}

const NO_AV1_ENCODER = "an AV1 track has one sequence header, and no encoder here writes the source's";

const mustMatchHeader = ({ codec }: VideoStreamInfo, { style }: SeamRecipe): boolean =>
  codec === 'av1' || Boolean(style?.sharesHeader);

function misfit({ codec = '' }: VideoStreamInfo, source: FirstFrame, trial: FirstFrame): string | undefined {
  if (codec !== 'av1') return seamMisfit(codec, source.stream, trial.stream, trial.packet);
  const required = av1SequenceHeader(source.packet.data);
  const isSame = required && av1SequenceHeader(trial.packet.data)?.equals(required);
  return isSame ? undefined : NO_AV1_ENCODER;
}

/** Proves a recipe by encoding a blank frame. */
async function tryRecipe(
  recording: Recording,
  stream: VideoStreamInfo,
  recipe: SeamRecipe,
  header: VideoStream | undefined,
  readSource: () => Promise<FirstFrame | Obstacle>,
): Promise<SeamPlan | Obstacle> {
  const encoding = { stream, recipe, source: { header }, recording };
  const obstacle = recipe.obstacle(stream, encoding.source);
  if (obstacle) return { obstacle };

  const [trial, source] = await allEnded([
    trySeam(recording, trialSeamArgs(encoding)),
    mustMatchHeader(stream, recipe) && readSource(),
  ]);
  // Few builds have all of AV1's encoders, so why one of them failed says little.
  if ('obstacle' in trial) return stream.codec === 'av1' ? { obstacle: NO_AV1_ENCODER } : trial;
  if (source && 'obstacle' in source) return source;
  const fault = source && misfit(stream, source, trial);
  if (fault) return { obstacle: fault };
  return {
    style: recipe.style ?? {},
    stream: trial.stream,
    args: (quality, threads) => seamArgs({ ...encoding, source: { header, quality, threads } }),
  };
}

async function planTrack(
  recording: Recording,
  stream: VideoStreamInfo,
  { container, encoderArgs }: SeamWishes,
): Promise<SeamPlan | Obstacle> {
  let source: Promise<FirstFrame | Obstacle> | undefined;
  const readSource = (): Promise<FirstFrame | Obstacle> => {
    source ??= firstFrame(recording, headerArgs(recording.source.args, stream), true);
    return source;
  };
  const opening = stream.codec === 'hevc' ? await readSource() : undefined;
  if (opening && 'obstacle' in opening) return opening;
  const place = container ? sideDataPlace(container, encoderArgs) : 'boxes';
  const dolby = opening ? planDolbyVision(recording, stream, opening, Boolean(place)) : {};
  if ('obstacle' in dolby) return dolby;

  let first: Obstacle | undefined;
  for (const recipe of seamRecipes(stream)) {
    const plan = await tryRecipe(recording, stream, recipe, opening?.stream, readSource);
    if ('obstacle' in plan) {
      first ??= plan;
      continue;
    }
    if (first && stream.codec !== 'av1') {
      recording.onMessage?.({ level: 'info', text: `seams bring their own sequence header: ${first.obstacle}` });
    }
    const canBeHvc1 = plan.style.sharesHeader && wantsHvc1(stream, container);
    const setsInHeaderOnly = opening && canBeHvc1 ? hevcHeaderSuffices(opening.stream, opening.packet) : undefined;
    const style = { ...plan.style, ...dolby, setsInHeaderOnly, messages: messagesFor(recording, stream, place) };
    const obstacle = container && whyTagIsLost(stream, style, container);
    return obstacle ? { obstacle } : { ...plan, style };
  }
  return first ?? { obstacle: `${stream.codec} cannot be spliced` };
}

/** How the seams of each track that needs them are made, or else why one track can have none. */
export async function planSeams(
  recording: Recording,
  video: readonly VideoStreamInfo[],
  wishes: SeamWishes = {},
): Promise<{ readonly seams: readonly (SeamPlan | undefined)[] } | Obstacle> {
  const { exactCopy, isLive } = wishes;
  const wished = { usesStandIns: !exactCopy, maxWaitSeconds: isLive ? 0 : undefined };
  const seams: (SeamPlan | undefined)[] = [];
  for (const stream of video) {
    const seam = needsSeams(stream) ? await planTrack(recording, stream, wishes) : undefined;
    if (seam && 'obstacle' in seam) return seam;
    seams.push(seam && { ...seam, style: { ...seam.style, ...wished } });
  }
  return { seams };
}
