import { pipeline } from 'node:stream/promises';
import type { SeamEncoder } from '@hushcut/cut';
import { NutDemuxer, type NutItem, NutMuxer, type VideoStream } from '@hushcut/nut';
import { hwaccelArgs } from '../args/common.js';
import { seamArgs, trialSeamArgs } from '../args/seam.js';
import type { Job } from '../job.js';
import type { JobContext } from '../message.js';
import type { VideoStreamInfo } from '../probe/types.js';
import type { Dialect } from '../process/dialect.js';
import { Crew } from './crew.js';

/** One short run of ffmpeg for each seam. */
export function seamEncoder(
  video: readonly VideoStreamInfo[],
  { dialect, hwaccel }: Job,
  crew: Crew,
  onLine: (line: string) => void,
): SeamEncoder {
  return async function* encodeSeam({ streamIndex, input, signal }) {
    const args = [...hwaccelArgs(hwaccel), ...seamArgs(video[streamIndex] as VideoStreamInfo, dialect)];
    const child = crew.start(args, {
      role: 'encoding the frames at a cut',
      stdin: 'pipe',
      stdout: 'pipe',
      signal,
      onLine,
    });
    const demuxer = new NutDemuxer();
    // Whatever breaks either pipe also ends the process or the demuxer, and is reported from there.
    pipeline(input, new NutMuxer(), child.stdin).catch(() => {});
    pipeline(child.stdout, demuxer).catch(() => {});
    let brokeOff: unknown;
    try {
      yield* demuxer as AsyncIterable<NutItem>;
    } catch (error) {
      brokeOff = error;
      child.stdin.destroy();
    }
    // How the process ended explains more than where its output did.
    const outcome = await child.ended;
    if (outcome.exitCode !== 0) throw child.error(outcome);
    if (brokeOff) throw brokeOff;
  };
}

/** The header that this stream's seams will have. Rejects with an `FfmpegError` if ffmpeg cannot make them. */
export async function trySeam(stream: VideoStreamInfo, dialect: Dialect, context: JobContext): Promise<VideoStream> {
  const crew = new Crew(context);
  const streams: VideoStream[] = [];
  await crew.run(() => {
    const child = crew.start(trialSeamArgs(stream, dialect), { role: 'trying a seam', stdout: 'pipe' });
    return pipeline(child.stdout, new NutDemuxer(), async (items: AsyncIterable<NutItem>) => {
      for await (const item of items) if (item.kind === 'header') streams.push(item.streams[0] as VideoStream);
    });
  });
  return streams[0] as VideoStream;
}
