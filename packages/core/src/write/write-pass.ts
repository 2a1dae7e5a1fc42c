import type { Duplex } from 'node:stream';
import { Cutter, Splicer } from '@hushcut/cut';
import { dissolveFilters, Pacer, pacedRate } from '@hushcut/cut/internal';
import { detectResult, type Findings } from '@hushcut/decide/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { isRewindable, type ProcessGroup, threadLimit, usualFrameRate } from '@hushcut/ffmpeg/internal';
import { NutMuxer } from '@hushcut/nut';
import { type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { type AudioCopy, describeAudioCopy, encodedAudio } from '../job/audio-copy.js';
import { checkRawWait } from '../job/limits.js';
import { hasBookends, isRetimed } from '../job/publishing.js';
import type { RemoveResult } from '../job/result.js';
import { tracksToRead } from '../job/sum.js';
import type { Outcome, Task } from '../job/task.js';
import { decisionSource } from '../measure/decision-source.js';
import { WorkerPool } from '../measure/stretch/pool.js';
import { Mixer } from '../read/mixer.js';
import { readerFor } from '../read/reader.js';
import { type GivenUp, type Pass, runPass } from '../read/run-pass.js';
import { bookendPackets, bookendSeams } from './bookends/bookends.js';
import { RELAY_CODING, relaysCaptions } from './caption-relay.js';
import { checkFormats, type FormatSigns, warnOfLosses } from './format-losses.js';
import type { Gains } from './gains.js';
import { Interleaver } from './interleaver.js';
import { JoinCheck } from './join-check.js';
import { guardOf, Leveller, turnedDown } from './leveller.js';
import { ParallelEncoder } from './parallel-encoder.js';
import { soundEncoderCount } from './parallel-plan.js';
import { RestEncoder } from './rest-encoder.js';
import type { Route } from './route.js';
import { splicerOptions } from './seams/splicer.js';
import { planSeams } from './seams/trial.js';
import type { Destination } from './stream-output.js';
import { givesX265Captions, needsConstantRate } from './video-encoder.js';
import { type OutputPlan, Writer } from './writer.js';

interface WritePlan extends Gains, Omit<OutputPlan, 'copiesVideo' | 'copiedAudio'>, Pick<Destination, 'discard'> {
  /** Without these two, the pass listens as it goes. */
  readonly cuts?: TimeMap;
  readonly findings?: Findings;
  /** The fastest ways that the input seems to suit. */
  readonly route: Route;
  readonly audioCopy: AudioCopy;
  readonly exactCopy?: boolean;
  /** On the cutter's clock, before any change of speed. */
  readonly dissolveSeconds?: number;
  /** Whether `levellings` were found for the sound's own level, so that it is not to be turned down. */
  readonly isLevelled?: boolean;
  readonly transform?: () => Duplex;
}

export const canStartOver = (task: Task, plan: Pick<WritePlan, 'stream'>): boolean =>
  isRewindable(task.source) && !plan.stream;

function routeOf(task: Task, { route }: WritePlan, givenUp: GivenUp): Route {
  if (givenUp.videoPackets) return { name: 'decoded', reason: givenUp.videoPackets };
  // The writer's one decoder could not take an intro's or outro's frames, so all come raw.
  return route.name === 'encode' && hasBookends(task.publishing) ? { ...route, name: 'decoded' } : route;
}

/** The main reason that frames of the copy route went to an encoder. */
function whyEncoded({ video, exactCopy }: WritePlan, cutter: Cutter): string {
  if (2 * cutter.unfitFrames > cutter.encodedFrames) return "the picture's size or format changes on the way";
  if (exactCopy) return 'an exact copy can resume after a cut only at a keyframe';
  const codec = video[0]?.codec ?? '';
  return /h264|hevc/.test(codec)
    ? 'frames long after a cut still predict from what was cut, or from a seam that cannot stand in for it'
    : `after a cut, ${codec} can be copied again only from the next keyframe`;
}

interface WritePass extends Pass, FormatSigns {
  readonly leveller: Leveller;
  result(): RemoveResult;
}

async function prepare(task: Task, plan: WritePlan, processes: ProcessGroup, givenUp: GivenUp): Promise<WritePass> {
  const { video, transform } = plan;
  const wanted = routeOf(task, plan, givenUp);
  const isRelayed = await relaysCaptions(task, { ...plan, isDecoded: wanted.name === 'decoded' });
  const route: Route =
    isRelayed && wanted.name !== 'decoded' ? { name: 'decoded', reason: 'its captions must cross the cuts' } : wanted;
  const audioCopy = givenUp.audioPackets ? encodedAudio(givenUp.audioPackets) : plan.audioCopy;
  const [copiesVideo, isDecoded] = [route.name === 'copy', route.name === 'decoded'];
  const trial = await planSeams(task, copiesVideo ? video : [], { ...plan, addsFrames: hasBookends(task.publishing) });
  if ('obstacle' in trial) {
    return prepare(task, { ...plan, route: { name: 'encode', reason: trial.obstacle } }, processes, givenUp);
  }
  task.onMessage?.({ level: 'info', text: `${route.name} route: ${route.reason}` });
  task.onMessage?.({ level: 'info', text: describeAudioCopy(audioCopy, plan.audio.length) });
  if (isDecoded && !plan.cuts) checkRawWait(task.source.name, video, task.settings);

  const canRedo = canStartOver(task, plan);
  const canRetry = canRedo && !isDecoded && video.length > 0;
  const sound = { audio: tracksToRead(plan.audio), copiedAudio: audioCopy.copied, canEncodeAudio: canRedo };
  const picture = { video, canRetry, frameCoding: isRelayed ? RELAY_CODING : undefined };
  const reader = readerFor(task, { ...picture, ...sound, videoForm: isDecoded ? 'decoded' : 'packets' }, processes);
  const { onDecoderLine } = reader;
  const { onDamage } = reader.source;
  const joinChecks: JoinCheck[] = [];
  const copiedTracks = reader.copiedTracks.map((copied, index) => {
    const seconds = audioCopy.copied[index]?.checkedSeconds;
    if (seconds === undefined) return copied;
    const check = new JoinCheck(copied.pcmStreamIndex, seconds);
    joinChecks.push(check);
    return { ...copied, onJoin: check.onJoin };
  });
  const copiedAudio = audioCopy.copied.map(({ track }) => track);
  const splicing = splicerOptions(reader.videoTracks, trial.seams, processes, onDecoderLine);
  const videoTracks = splicing.videoTracks.map((track, index) => ({
    ...track,
    dissolveSeconds: plan.dissolveSeconds,
    codec: isRelayed ? 'h264' : track.codec,
    padsCaptions:
      !copiesVideo && givesX265Captions(video[index] as VideoStreamInfo, { ...plan, isDecoded }, task.dialect),
  }));
  const source = decisionSource(task, reader, new WorkerPool(task, reader.plan, processes, true), plan.cuts);
  const mode = copiesVideo ? 'copy' : 'encode';
  const cutter = new Cutter({ videoTracks, copiedTracks, mode, onDamage, ...source.cutting });
  const seamStyles = videoTracks.map(({ seams }) => seams);
  const threads = threadLimit(task);
  const seconds = plan.cuts ? toSeconds(plan.cuts.outputFlicks) : (task.progress.durationSeconds ?? 0);
  // A stream may be live, and a transform may change the sound's format.
  const soundEncoders = canRedo && !transform ? soundEncoderCount(processes.cores, seconds, video.length > 0) : 1;
  const ways = { threads, soundEncoders, copiesVideo, isDecoded, seamStyles, copiedAudio };
  const { speed, intro } = task.publishing;
  const delaySeconds = intro?.seconds ?? 0;
  const paced = video.map((stream) => {
    // An encoder of fixed rates keeps the source's, and drops or repeats frames.
    if (speed === 1 || (!copiesVideo && needsConstantRate(stream, plan, task.dialect))) return stream;
    const frameRate = pacedRate(usualFrameRate(stream), speed);
    return { ...stream, frameRate, averageFrameRate: frameRate };
  });
  // The pacer changes the speed by changing how many ticks make a second.
  const dissolves = videoTracks.map((track) => dissolveFilters(track, toFlicks(speed)));
  const writer = await Writer.prepare(task, { ...plan, ...ways, video: paced, dissolves });
  const { timeMap } = cutter;
  const { seams } = trial;
  const bookends = hasBookends(task.publishing) && { ...plan, task, processes, timeMap, seams, reading: reader.plan };
  const mixing = await plan.mixing?.();
  const leveller = new Leveller(
    plan.audio.map(
      (track, at) => plan.levellings?.[at] ?? (copiedAudio.includes(track) ? undefined : guardOf(track, plan)),
    ),
  );

  return {
    reader,
    cutter,
    leveller,
    otherFormats: processes.otherFormats,
    givenUp,
    start: () => [
      ...(canRedo ? [] : copiedAudio).map((track) => new RestEncoder(track, reader.plan, processes, task)),
      ...joinChecks,
      source.stage,
      ...(mixing ? [new Mixer(mixing)] : []),
      cutter,
      ...(copiesVideo && bookends ? [bookendSeams(bookends)] : []),
      ...(copiesVideo ? [new Splicer(splicing)] : []),
      ...(leveller.isNeeded ? [leveller] : []),
      ...(isRetimed(task.publishing) ? [new Pacer({ videoTracks, speed, delaySeconds })] : []),
      ...(bookends ? [bookendPackets(bookends)] : []),
      ...(copiesVideo && plan.extras.hasSubtitles ? [new Interleaver()] : []),
      ...(transform ? [transform()] : []),
      ...(writer.parallelTracks.length > 0 ? [new ParallelEncoder(writer.parallelTracks, processes)] : []),
      new NutMuxer(),
      writer.start(processes, onDecoderLine),
    ],
    // What the cutter has settled, less what is still on its way through the writer.
    positionSeconds: () =>
      toSeconds(timeMap.settledFlicks - timeMap.outputFlicks) +
      Math.min(Math.max(0, writer.writtenSeconds - delaySeconds) * speed, toSeconds(timeMap.outputFlicks)),
    hasResult: () => timeMap.outputFlicks > 0,
    async ended() {
      const writtenFrames = await writer.ended();
      const lostFrames = transform || writtenFrames === undefined ? 0 : cutter.encodedFrames - writtenFrames;
      if (lostFrames > 0) reader.source.suspect(`${lostFrames} frames did not decode`, lostFrames);
    },
    finish: (run) =>
      writer.finish(
        run.then(() => {
          for (const check of joinChecks) check.checkRest();
        }),
      ),
    discard: plan.discard,
    result: () => ({
      ...detectResult(timeMap, plan.findings ?? source.findings()),
      route: route.name,
      routeReason: route.reason,
      copiedFrames: cutter.copiedFrames,
      encodedFrames: cutter.encodedFrames,
      copiedAudioTracks: copiedAudio.length,
      audioReason: audioCopy.reason,
    }),
  };
}

/** The pass from the input to the output, which it leaves for the caller to commit. */
export async function writePass(task: Task, plan: WritePlan): Promise<Outcome> {
  const pass = await runPass(task, 'write', (processes, givenUp) => prepare(task, plan, processes, givenUp));
  const canRedo = canStartOver(task, plan);
  await checkFormats(task, plan, pass, canRedo);
  const levellings = plan.isLevelled ? undefined : turnedDown(task, plan, pass.leveller.peaks, canRedo);
  if (levellings) {
    await plan.discard(undefined);
    return writePass(task, { ...plan, levellings, isLevelled: true, changesLevel: true });
  }
  const damage = await pass.reader.source.findDamage();
  task.signal?.throwIfAborted();
  const result = pass.result();
  const { copiedFrames, encodedFrames } = result;
  if (encodedFrames > copiedFrames && plan.container.videoEncoder !== 'rawvideo') {
    const percent = Math.round((100 * encodedFrames) / (encodedFrames + copiedFrames));
    const reason = result.route === 'copy' ? whyEncoded(plan, pass.cutter) : result.routeReason;
    task.onMessage?.({ level: 'info', text: `${percent}% of the frames were encoded: ${reason}` });
  }
  warnOfLosses(task, plan, result.route);
  pass.reader.unheardSound?.warn(task, result.cutList);
  return { result, damage };
}
