import { pipeline } from 'node:stream/promises';
import { toSeconds } from '@hushcut/timeline';
import type { Job } from '../job.js';
import { distrust } from '../plan/packet-trust.js';
import type { VideoStreamInfo } from '../probe/types.js';
import { Crew } from './crew.js';
import { Reading } from './reading.js';

/** Finds the cuts and makes none. It reads the times of the first video track's frames, but decodes only sound. */
export async function scan(job: Job, video: readonly VideoStreamInfo[]): Promise<Reading> {
  const [first] = video;
  const videoForm = first && !distrust(first, job.survey) ? 'packets' : 'unread';
  const reading = new Reading(job, { video: video.slice(0, 1), videoForm, audio: job.tracks.listened, mode: 'scan' });
  const crew = new Crew(job);
  const pass = crew.run(() => {
    const { stages, fed } = reading.start(crew);
    reading.cutter.resume();
    return Promise.all([pipeline(stages, { signal: crew.signal }), fed]);
  });
  await job.progress.watch(pass, () => toSeconds(reading.cutter.timeMap.settledFlicks));
  return reading;
}
