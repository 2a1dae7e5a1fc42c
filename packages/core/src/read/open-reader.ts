import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { Job } from '../job/job.js';
import { MixReader } from './mix-reader.js';
import { JoinedReader } from './parts/joined-reader.js';
import { Reader, type ReadingPlan } from './reader.js';

/** The reader of one file, of a recording's parts, or of the several files that make a mix. */
export function readerFor(job: Job, plan: ReadingPlan, processes: ProcessGroup): Reader {
  if (job.mix) return new MixReader(job.mix, plan, processes);
  return job.parts ? new JoinedReader(job, plan, processes) : new Reader(job, plan, processes);
}
