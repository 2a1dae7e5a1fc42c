import { pipeline } from 'node:stream/promises';
import type { SeamEncoder } from '@hushcut/cut';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import { NutDemuxer, type NutItem, NutMuxer } from '@hushcut/nut';
import type { SeamPlan } from './trial.js';

/** One ffmpeg for each run of the seam encoder. */
export function seamEncoder(
  plans: readonly (SeamPlan | undefined)[],
  processes: ProcessGroup,
  onLine: (line: string) => void,
): SeamEncoder {
  return async function* encodeSeam({ streamIndex, input, sourceQuality, signal }) {
    const { args } = plans[streamIndex] as SeamPlan;
    const child = processes.start(args(sourceQuality), {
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
