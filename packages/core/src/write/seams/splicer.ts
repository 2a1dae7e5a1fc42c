import { pipeline } from 'node:stream/promises';
import type { SeamEncoder, SourceQuality, SplicerOptions, VideoTrack } from '@hushcut/cut';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, NutMuxer } from '@hushcut/nut';
import type { SeamPlan } from './trial.js';

/** Each encoder takes memory, and so does the copied video that waits for it. */
const MAX_SEAMS_AT_ONCE = 8;

/** One ffmpeg for each run of the seam encoder. */
function seamEncoder(
  plans: readonly (SeamPlan | undefined)[],
  processes: ProcessGroup,
  onLine: (line: string) => void,
): SeamEncoder {
  return async function* encodeSeam({ streamIndex, input, sourceQuality, threads, signal }) {
    const { args } = plans[streamIndex] as SeamPlan;
    const child = processes.start(args(sourceQuality, threads), {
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

/**
 * `seams` has an entry for each video track that needs them. `onLine` gets the encoders' logs. The cutter needs the
 * same `videoTracks`.
 */
export function splicerOptions(
  videoTracks: readonly VideoTrack[],
  seams: readonly (SeamPlan | undefined)[],
  processes: ProcessGroup,
  onLine: (line: string) => void,
): SplicerOptions {
  const command = (index: number, quality: SourceQuality): string | undefined => seams[index]?.args(quality, 1).join();
  return {
    videoTracks: videoTracks.map((track, index) => ({ ...track, seams: seams[index]?.style })),
    encodeSeam: seamEncoder(seams, processes, onLine),
    seamStreams: seams.map((seam) => seam?.stream),
    concurrency: Math.min(processes.cores, MAX_SEAMS_AT_ONCE),
    encodesAlike: (index, first, second) => command(index, first) === command(index, second),
  };
}
