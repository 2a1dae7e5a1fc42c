import { availableParallelism } from 'node:os';
import type { SplicerOptions, VideoTrack } from '@hushcut/cut';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { seamEncoder } from './encoder.js';
import type { SeamPlan } from './trial.js';

const MAX_SEAMS_AT_ONCE = 4;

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
  return {
    videoTracks: videoTracks.map((track, index) => ({ ...track, seams: seams[index]?.style })),
    encodeSeam: seamEncoder(seams, processes, onLine),
    seamStreams: seams.map((seam) => seam?.stream),
    // One more than the cores, as a seam spends part of its short life starting up and waiting.
    concurrency: Math.min(availableParallelism() + 1, MAX_SEAMS_AT_ONCE),
  };
}
