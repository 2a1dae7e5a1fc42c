import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Cutter } from '@hushcut/cut';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { NutDemuxer } from '@hushcut/nut';
import { toSeconds } from '@hushcut/timeline';
import { type Detection, planDetection } from './detect/detection.js';
import { explainFailure, isAboutPackets } from './failure.js';
import type { Job } from './job.js';
import { distrust } from './plan/packet-trust.js';
import { ProcessGroup } from './process-group.js';
import { Reader } from './read/reader.js';

/** The stages of a pass that is over, which hold what it found. */
export interface Pass {
  readonly reader: Reader;
  readonly detection: Detection;
  readonly cutter: Cutter;
}

async function scanOnce(job: Job, video: readonly VideoStreamInfo[], readsPackets: boolean): Promise<Pass> {
  const processes = new ProcessGroup(job);
  // With no sound either, only decoding can tell where the recording ends.
  const videoForm = readsPackets ? 'packets' : job.tracks.audio.length > 0 ? 'unread' : 'decoded';
  const canRetry = readsPackets && job.source.kind === 'file';
  const isOnlyMeasured = !job.settings.detector;
  const reader = new Reader(job, { video, videoForm, audio: job.tracks.listened, canRetry, isOnlyMeasured }, processes);
  const { videoTracks, aligner, listened, onDamage } = reader;
  const detection = planDetection(job, listened);
  const cutter = new Cutter({ videoTracks, mode: 'scan', onDamage, ...detection.cutting });
  const pass = processes.run(() => {
    const stages = [reader.start(), new NutDemuxer(), aligner, ...detection.stages, cutter];
    const flow = pipeline([...stages, new Writable({ objectMode: true })], { signal: processes.signal });
    return reader.follow(flow, cutter.timeMap);
  });
  await job.progress.watch(pass, () => toSeconds(cutter.timeMap.settledFlicks));
  return { reader, detection, cutter };
}

/** Finds the cuts and makes none. It reads the times of the first video track's frames, but decodes only sound. */
export async function scan(job: Job, allVideo: readonly VideoStreamInfo[]): Promise<Pass> {
  const video = allVideo.slice(0, 1);
  const readsPackets = video.some((stream) => !distrust(stream, job.probe));
  return scanOnce(job, video, readsPackets)
    .catch((error: unknown) => {
      if (readsPackets && job.source.kind === 'file' && isAboutPackets(error)) return scanOnce(job, video, false);
      throw error;
    })
    .catch((error: unknown) => {
      throw explainFailure(error, job);
    });
}
