import { Writable } from 'node:stream';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { toSeconds } from '@hushcut/timeline';
import { explainFailure, isAboutPackets } from './failure.js';
import type { Job } from './job.js';
import { distrust } from './plan/packet-trust.js';
import { Crew } from './process-group.js';
import { Reading } from './read/reader.js';

async function scanOnce(job: Job, video: readonly VideoStreamInfo[], readsPackets: boolean): Promise<Reading> {
  const reading = new Reading(job, {
    video,
    // With no sound either, only decoding can tell where the recording ends.
    videoForm: readsPackets ? 'packets' : job.tracks.audio.length > 0 ? 'unread' : 'decoded',
    audio: job.tracks.listened,
    mode: 'scan',
    canRetry: readsPackets && job.source.kind === 'file',
  });
  const crew = new Crew(job);
  const pass = crew.run(() => reading.run(crew, [new Writable({ objectMode: true })]));
  await job.progress.watch(pass, () => toSeconds(reading.cutter.timeMap.settledFlicks));
  return reading;
}

/** Finds the cuts and makes none. It reads the times of the first video track's frames, but decodes only sound. */
export async function scan(job: Job, allVideo: readonly VideoStreamInfo[]): Promise<Reading> {
  const video = allVideo.slice(0, 1);
  const readsPackets = video.some((stream) => !distrust(stream, job.survey));
  return scanOnce(job, video, readsPackets)
    .catch((error: unknown) => {
      if (readsPackets && job.source.kind === 'file' && isAboutPackets(error)) return scanOnce(job, video, false);
      throw error;
    })
    .catch((error: unknown) => {
      throw explainFailure(error, job);
    });
}
