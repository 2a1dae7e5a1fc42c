import { pipeline } from 'node:stream/promises';
import { CutError, Cutter } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { OPEN_END_SECONDS, toSeconds } from '@hushcut/timeline';
import { planDetection } from './detect/detection.js';
import { explainFailure, isAboutPackets } from './failure.js';
import { type Job, requireRereading, withoutWarnings } from './job.js';
import { PauseDecoder } from './motion/pause-decoder.js';
import type { Verdict } from './plan/detector.js';
import type { EditOptions } from './plan/edits.js';
import { usualFrameRate } from './plan/frame-rate.js';
import type { MotionSettings } from './plan/motion.js';
import { distrust } from './plan/packet-trust.js';
import { ProcessGroup } from './process-group.js';
import { Reader } from './read/reader.js';

const EVERYTHING: EditOptions = { cutList: { version: 1, keep: [{ start: 0, end: OPEN_END_SECONDS }] } };

async function watch(
  job: Job,
  stream: VideoStreamInfo,
  motion: MotionSettings,
  isDecoded: boolean,
): Promise<Verdict[]> {
  const { num, den } = usualFrameRate(stream);
  // A change is no click, so it counts as long enough.
  const changeSeconds = den / num / 2 + job.settings.minSoundSeconds;
  const verdicts: Verdict[] = [];
  const decoder = new PauseDecoder(job, stream, motion, (seconds) => {
    const isUnbroken = seconds - (verdicts.at(-1)?.untilSeconds ?? -Infinity) < den / num;
    if (isUnbroken) verdicts.pop();
    else verdicts.push({ untilSeconds: seconds, keep: false });
    verdicts.push({ untilSeconds: seconds + changeSeconds, keep: true });
  });

  const processes = new ProcessGroup(job);
  const audio = job.tracks.listened;
  const videoForm = isDecoded ? 'decoded' : 'packets';
  const reader = new Reader(job, { video: [stream], videoForm, audio, canRetry: !isDecoded }, processes);
  const settings = { ...job.settings, marginBeforeSeconds: 0, marginAfterSeconds: 0 };
  const edits = audio.length > 0 ? { invert: true } : EVERYTHING;
  const detection = planDetection({ ...job, settings, edits }, reader.listened);
  const { videoTracks, aligner, onDamage } = reader;
  const cutter = new Cutter({ videoTracks, mode: 'encode', onDamage, ...detection.cutting });
  const pass = processes.run(() => {
    const { input, ended } = decoder.start(processes, cutter.timeMap);
    const stages = [reader.start(), new NutDemuxer(), aligner, ...detection.stages, cutter, new NutMuxer(), input];
    return Promise.all([reader.follow(pipeline(stages, { signal: processes.signal }), cutter.timeMap), ended]);
  });
  try {
    await job.progress.prelude().watch(pass, () => toSeconds(cutter.timeMap.settledFlicks));
  } catch (error) {
    if (!isDecoded && isAboutPackets(error)) return watch(job, stream, motion, true);
    const hasNoPause = error instanceof CutError && error.code === 'NOTHING_KEPT';
    if (!hasNoPause) throw explainFailure(error, job);
  }
  const untilSeconds = Math.max(toSeconds(cutter.timeMap.settledFlicks), verdicts.at(-1)?.untilSeconds ?? 0);
  return [...verdicts, { untilSeconds, keep: false }];
}

/** Tells a job that asks for motion where the picture changes, from a pass that decodes only the pauses. */
export async function watchPauses(job: Job): Promise<Job> {
  const { settings, tracks, probe } = job;
  const [stream] = tracks.video;
  if (!settings.motion || !stream || job.edits.cutList) return job;
  requireRereading(job, 'motion is found');
  const changes = await watch(withoutWarnings(job), stream, settings.motion, Boolean(distrust(stream, probe)));
  return { ...job, settings: { ...settings, changes } };
}
