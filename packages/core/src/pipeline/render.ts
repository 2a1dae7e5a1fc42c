import { availableParallelism } from 'node:os';
import type { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Splicer } from '@hushcut/cut';
import { NutMuxer, type VideoStream } from '@hushcut/nut';
import { toSeconds } from '@hushcut/timeline';
import { type WriterPlan, writerArgs } from '../args/writer.js';
import type { Job } from '../job.js';
import type { RouteName } from '../plan/route.js';
import { Crew } from './crew.js';
import { Reading } from './reading.js';
import { seamEncoder } from './seam-encoder.js';

export interface RenderPlan extends Omit<WriterPlan, 'copiesVideo'> {
  readonly route: RouteName;
  /** For messages. */
  readonly outputName: string;
  /** Where the output goes if there is no `path`. */
  readonly stream?: Writable;
  /** On the copy route, the header of each video track's seams. */
  readonly seamStreams: readonly VideoStream[];
}

const MAX_SEAMS_AT_ONCE = 4;

export function readingFor(job: Job, { route, video, cutAudio }: RenderPlan): Reading {
  const videoForm = route === 'decoded' ? 'decoded' : 'packets';
  return new Reading(job, { video, videoForm, audio: cutAudio, mode: route === 'copy' ? 'copy' : 'encode' });
}

/** The one pass from the input to the finished output. */
export async function render(job: Job, plan: RenderPlan, reading: Reading): Promise<void> {
  const { stream, seamStreams } = plan;
  const copiesVideo = plan.route === 'copy';
  const crew = new Crew(job);
  const { signal } = crew;
  let writtenSeconds = 0;

  const pass = crew.run(() => {
    const { stages, fed } = reading.start(crew);
    const relay = stream === process.stdout ? undefined : stream;
    const writer = crew.start(writerArgs({ ...plan, copiesVideo }, job.dialect), {
      role: `writing ${plan.outputName}`,
      stdin: 'pipe',
      stdout: stream && (relay ? 'pipe' : 'inherit'),
      onProgress: ({ outTimeSeconds = writtenSeconds }) => {
        writtenSeconds = outTimeSeconds;
      },
    });
    const encodeSeam = seamEncoder(plan.video, job.dialect, crew, () => {});
    const concurrency = Math.min(availableParallelism(), MAX_SEAMS_AT_ONCE);
    const splicer = copiesVideo
      ? [new Splicer({ videoTracks: reading.videoTracks, encodeSeam, seamStreams, concurrency })]
      : [];
    return Promise.all([
      pipeline([...stages, ...splicer, new NutMuxer(), writer.stdin], { signal }),
      relay && pipeline(writer.stdout, relay, { signal }),
      fed,
    ]);
  });

  const map = reading.cutter.timeMap;
  // What the cutter has settled, less what is still on its way through the writer.
  await job.progress.watch(pass, () => toSeconds(map.settledFlicks - map.outputFlicks) + Math.max(0, writtenSeconds));
}
