import type { Duplex } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Cutter, Splicer } from '@hushcut/cut';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { type TimeMap, toSeconds } from '@hushcut/timeline';
import { planDetection } from './detect/detection.js';
import { explainFailure, isAboutCopiedAudio, isAboutPackets } from './failure.js';
import type { Job } from './job.js';
import { Leveller, type Levelling } from './loudness/leveller.js';
import { type AudioCopy, describeAudioCopy, encodedAudio } from './plan/audio-copy.js';
import { checkRawWait } from './plan/limits.js';
import type { Route } from './plan/route.js';
import { ProcessGroup } from './process-group.js';
import { Reader } from './read/reader.js';
import type { Pass } from './scan.js';
import { splicerOptions } from './seams/splicer.js';
import { planSeams } from './seams/trial.js';
import type { Destination } from './write/destination.js';
import { Interleaver } from './write/interleaver.js';
import { RestEncoder } from './write/rest-encoder.js';
import { type OutputPlan, Writer } from './write/writer.js';

interface CutPlan extends Omit<OutputPlan, 'copiesVideo' | 'copiedAudio'>, Pick<Destination, 'discard'> {
  readonly knownCuts?: TimeMap;
  readonly transform?: () => Duplex;
  readonly exactCopy: boolean;
  readonly audioCopy: AudioCopy;
  readonly levellings?: readonly Levelling[];
}

interface CutPass extends Pass {
  readonly route: Route;
  readonly audioCopy: AudioCopy;
}

/** The pass from the input to the output: on `route`, or on a slower one if that turns out not to suit the input. */
export async function cut(job: Job, plan: CutPlan, route: Route): Promise<CutPass> {
  const { video, cutAudio, knownCuts, transform, audioCopy } = plan;
  const [copiesVideo, isDecoded] = [route.name === 'copy', route.name === 'decoded'];
  const trial = await planSeams(job, copiesVideo ? video : [], {
    exactCopy: plan.exactCopy,
    container: plan.container,
    isLive: Boolean(plan.stream),
  });
  if ('obstacle' in trial) return cut(job, plan, { name: 'encode', reason: trial.obstacle });
  job.onMessage?.({ level: 'info', text: `${route.name} route: ${route.reason}` });
  job.onMessage?.({ level: 'info', text: describeAudioCopy(audioCopy, plan.audio.length) });
  if (isDecoded && !knownCuts) checkRawWait(job.source.name, video, job.settings);
  const canStartOver = job.source.kind === 'file' && !plan.stream;
  const canRetry = canStartOver && !isDecoded && video.length > 0;

  const processes = new ProcessGroup(job);
  const videoForm = isDecoded ? 'decoded' : 'packets';
  const sound = { audio: cutAudio, copiedAudio: audioCopy.copied, canEncodeAudio: canStartOver };
  const reader = new Reader(job, { video, videoForm, canRetry, ...sound }, processes);
  const { aligner, copiedTracks, listened, onDamage, onDecoderLine } = reader;
  const restEncoders = (canStartOver ? [] : audioCopy.copied).map(
    ({ track }) => new RestEncoder(track, reader.streamsOf(track), processes, job),
  );
  const splicing = splicerOptions(reader.videoTracks, trial.seams, processes, onDecoderLine);
  const { videoTracks } = splicing;
  const detection = planDetection({ ...job, knownCuts }, listened);
  const mode = copiesVideo ? 'copy' : 'encode';
  const cutter = new Cutter({ videoTracks, copiedTracks, mode, onDamage, ...detection.cutting });
  const writer = await Writer.prepare(job, {
    ...plan,
    copiesVideo,
    seamStyles: videoTracks.map(({ seams }) => seams),
    copiedAudio: audioCopy.copied.map(({ track }) => track),
  });

  const pass = processes.run(async () => {
    const flow = pipeline(
      [
        reader.start(),
        new NutDemuxer(),
        aligner,
        ...restEncoders,
        ...detection.stages,
        cutter,
        ...(copiesVideo ? [new Splicer(splicing)] : []),
        ...(copiesVideo && plan.extras.hasSubtitles ? [new Interleaver()] : []),
        ...(plan.levellings ? [new Leveller(plan.levellings)] : []),
        ...(transform ? [transform()] : []),
        new NutMuxer(),
        writer.start(processes, onDecoderLine),
      ],
      { signal: processes.signal },
    );
    const [, writtenFrames] = await Promise.all([reader.follow(flow, cutter.timeMap), writer.ended()]);
    const lostFrames = transform || writtenFrames === undefined ? 0 : cutter.encodedFrames - writtenFrames;
    if (lostFrames > 0) reader.suspect(`${lostFrames} frames did not decode`, lostFrames);
  });

  const { timeMap } = cutter;
  // What the cutter has settled, less what is still on its way through the writer.
  const position = (): number => toSeconds(timeMap.settledFlicks - timeMap.outputFlicks) + writer.writtenSeconds;
  try {
    await writer.finish(job.progress.watch(pass, position));
    return { route, audioCopy, reader, detection, cutter };
  } catch (error) {
    if (canRetry && isAboutPackets(error)) {
      await plan.discard(error);
      return cut(job, plan, { name: 'decoded', reason: error.message });
    }
    if (isAboutCopiedAudio(error)) {
      await plan.discard(error);
      return cut(job, { ...plan, audioCopy: encodedAudio(error.message) }, route);
    }
    const damage = (error as { code?: string }).code === 'NOTHING_KEPT' && (await reader.findDamage());
    throw explainFailure(error, job, damage || undefined);
  }
}
