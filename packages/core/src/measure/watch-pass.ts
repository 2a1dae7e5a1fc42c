import { CutError, Cutter } from '@hushcut/cut';
import type { Measurements } from '@hushcut/decide/internal';
import { usualFrameRate } from '@hushcut/ffmpeg/internal';
import { Series } from '@hushcut/pcm/internal';
import type { Decision } from '@hushcut/timeline';
import { watchedArea } from '../job/motion.js';
import type { Task } from '../job/task.js';
import { distrust } from '../job/tracks.js';
import { readerFor } from '../read/reader.js';
import { runPass } from '../read/run-pass.js';
import { knownDecisions } from './detection-stage.js';
import { pauseDecoder } from './motion/pause-decoder.js';

function allowNoPause(error: unknown): void {
  if (!(error instanceof CutError && error.code === 'NOTHING_KEPT')) throw error;
}

/** Adds when the picture changes, if the job asks for that, from a read that decodes only what `decisions` drop. */
export async function watchPass(
  task: Task,
  measured: Measurements,
  decisions: readonly Decision[],
): Promise<Measurements> {
  const area = watchedArea(task);
  if (!area) return measured;
  const { stream } = area;
  const { changes } = await runPass(task, 'watch', (processes, givenUp) => {
    const canRetry = !givenUp.videoPackets && !distrust(stream, task.probe);
    const videoForm = canRetry ? 'packets' : 'decoded';
    const reader = readerFor(task, { video: [stream], videoForm, audio: [], canRetry }, processes);
    const { videoTracks, source } = reader;
    const cutter = new Cutter({ videoTracks, mode: 'encode', onDamage: source.onDamage, invert: true });
    const changes = new Series(Float64Array);
    const onChange = (seconds: number): void => changes.push(seconds);
    const watching = { pauses: cutter.timeMap, endFlicks: measured.durationFlicks, onChange };
    return {
      reader,
      changes,
      start: () => [knownDecisions(decisions), cutter, pauseDecoder(task, area, processes, watching)],
      finish: (run: Promise<void>) => run.catch(allowNoPause),
    };
  });
  const { num, den } = usualFrameRate(stream);
  return { ...measured, motion: { frameSeconds: den / num, changeSeconds: changes.toArray().sort() } };
}
