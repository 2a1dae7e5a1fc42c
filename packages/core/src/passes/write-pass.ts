import type { Duplex } from 'node:stream';
import { Cutter, Splicer } from '@hushcut/cut';
import { NutMuxer } from '@hushcut/nut';
import { toSeconds } from '@hushcut/timeline';
import type { Levelling } from '../loudness/gain.js';
import { Leveller } from '../loudness/leveller.js';
import { type AudioCopy, describeAudioCopy, encodedAudio } from '../plan/audio-copy.js';
import { checkRawWait } from '../plan/limits.js';
import { detectResult, type Findings, type RemoveResult } from '../plan/result.js';
import type { Route } from '../plan/route.js';
import { Reader } from '../read/reader.js';
import type { Job } from '../run/job.js';
import type { ProcessGroup } from '../run/process-group.js';
import { splicerOptions } from '../seams/splicer.js';
import { planSeams } from '../seams/trial.js';
import type { Destination } from '../write/destination.js';
import { Interleaver } from '../write/interleaver.js';
import { canAddToIndex } from '../write/mp4-index.js';
import { RestEncoder } from '../write/rest-encoder.js';
import { type OutputPlan, Writer } from '../write/writer.js';
import { decisionSource, type KnownCuts } from './decision-source.js';
import { type GivenUp, type Pass, runPass } from './run-pass.js';
import { warnOfUnheardSound } from './unheard-warning.js';

export interface WritePlan extends Omit<OutputPlan, 'copiesVideo' | 'copiedAudio'>, Pick<Destination, 'discard'> {
  /** Without these two, the pass listens as it goes. */
  readonly cuts?: KnownCuts;
  readonly findings?: Findings;
  /** The fastest ways that the input seems to suit. */
  readonly route: Route;
  readonly audioCopy: AudioCopy;
  readonly exactCopy?: boolean;
  readonly levellings?: readonly Levelling[];
  readonly transform?: () => Duplex;
}

export interface Written {
  readonly result: RemoveResult;
  /** How the input fell short, as words that follow its name. */
  readonly damage: string | undefined;
}

async function prepare(
  job: Job,
  plan: WritePlan,
  processes: ProcessGroup,
  givenUp: GivenUp,
): Promise<Pass & { result(): RemoveResult }> {
  const { video, cutAudio, transform, exactCopy, container } = plan;
  const route: Route = givenUp.videoPackets ? { name: 'decoded', reason: givenUp.videoPackets } : plan.route;
  const audioCopy = givenUp.audioPackets ? encodedAudio(givenUp.audioPackets) : plan.audioCopy;
  const [copiesVideo, isDecoded] = [route.name === 'copy', route.name === 'decoded'];
  const trial = await planSeams(job, copiesVideo ? video : [], {
    exactCopy,
    container,
    isLive: Boolean(plan.stream),
    canDeclareDolbyVision: canAddToIndex(container, plan.encoderArgs),
  });
  if ('obstacle' in trial) {
    return prepare(job, { ...plan, route: { name: 'encode', reason: trial.obstacle } }, processes, givenUp);
  }
  job.onMessage?.({ level: 'info', text: `${route.name} route: ${route.reason}` });
  job.onMessage?.({ level: 'info', text: describeAudioCopy(audioCopy, plan.audio.length) });
  if (isDecoded && !plan.cuts) checkRawWait(job.source.name, video, job.settings);

  const canStartOver = job.source.kind === 'file' && !plan.stream;
  const canRetry = canStartOver && !isDecoded && video.length > 0;
  const sound = { audio: cutAudio, copiedAudio: audioCopy.copied, canEncodeAudio: canStartOver };
  const reader = new Reader(
    job,
    { video, videoForm: isDecoded ? 'decoded' : 'packets', canRetry, ...sound },
    processes,
  );
  const { copiedTracks, onDamage, onDecoderLine } = reader;
  const copiedAudio = audioCopy.copied.map(({ track }) => track);
  const splicing = splicerOptions(reader.videoTracks, trial.seams, processes, onDecoderLine);
  const { videoTracks } = splicing;
  const source = decisionSource(job, reader, plan.cuts);
  const mode = copiesVideo ? 'copy' : 'encode';
  const cutter = new Cutter({ videoTracks, copiedTracks, mode, onDamage, ...source.cutting });
  const seamStyles = videoTracks.map(({ seams }) => seams);
  const writer = await Writer.prepare(job, { ...plan, copiesVideo, seamStyles, copiedAudio });
  const { timeMap } = cutter;

  return {
    reader,
    start: () => [
      ...(canStartOver ? [] : copiedAudio).map(
        (track) => new RestEncoder(track, reader.streamsOf(track), processes, job),
      ),
      source.stage,
      cutter,
      ...(copiesVideo ? [new Splicer(splicing)] : []),
      ...(copiesVideo && plan.extras.hasSubtitles ? [new Interleaver()] : []),
      ...(plan.levellings ? [new Leveller(plan.levellings)] : []),
      ...(transform ? [transform()] : []),
      new NutMuxer(),
      writer.start(processes, onDecoderLine),
    ],
    // What the cutter has settled, less what is still on its way through the writer.
    positionSeconds: () => toSeconds(timeMap.settledFlicks - timeMap.outputFlicks) + writer.writtenSeconds,
    hasResult: () => timeMap.outputFlicks > 0,
    async ended() {
      const writtenFrames = await writer.ended();
      const lostFrames = transform || writtenFrames === undefined ? 0 : cutter.encodedFrames - writtenFrames;
      if (lostFrames > 0) reader.suspect(`${lostFrames} frames did not decode`, lostFrames);
    },
    finish: (run) => writer.finish(run),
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
export async function writePass(job: Job, plan: WritePlan): Promise<Written> {
  const pass = await runPass(job, 'write', (processes, givenUp) => prepare(job, plan, processes, givenUp));
  const damage = await pass.reader.findDamage();
  job.signal?.throwIfAborted();
  const result = pass.result();
  warnOfUnheardSound(job, pass.reader, result.cutList);
  return { result, damage };
}
