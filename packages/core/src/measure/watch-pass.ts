import { CutError, Cutter } from '@hushcut/cut';
import type { Measurements } from '@hushcut/decide/internal';
import { usualFrameRate } from '@hushcut/ffmpeg/internal';
import type { Decision } from '@hushcut/timeline';
import type { Task } from '../job/task.js';
import { distrust } from '../job/tracks.js';
import { readerFor } from '../read/reader.js';
import { runPass } from '../read/run-pass.js';
import { knownDecisions } from './detection-stage.js';
import { PauseDecoder } from './motion/pause-decoder.js';

export const watchesMotion = ({ settings, tracks, edits }: Task): boolean =>
  Boolean(settings.motion) && tracks.video.length > 0 && !edits.cutList;

function allowNoPause(error: unknown): void {
  if (!(error instanceof CutError && error.code === 'NOTHING_KEPT')) throw error;
}

/** Adds when the picture changes, if the job asks for that, from a read that decodes only what `decisions` drop. */
export async function watchPass(
  task: Task,
  measured: Measurements,
  decisions: readonly Decision[],
): Promise<Measurements> {
  const { motion } = task.settings;
  const [stream] = task.tracks.video;
  if (!watchesMotion(task) || !motion || !stream) return measured;
  const { decoder } = await runPass(task, 'watch', (processes, givenUp) => {
    const canRetry = !givenUp.videoPackets && !distrust(stream, task.probe);
    const videoForm = canRetry ? 'packets' : 'decoded';
    const reader = readerFor(task, { video: [stream], videoForm, audio: [], canRetry }, processes);
    const { videoTracks } = reader;
    const { onDamage } = reader.source;
    const cutter = new Cutter({ videoTracks, mode: 'encode', onDamage, invert: true });
    const decoder = new PauseDecoder(task, stream, motion, measured.durationFlicks);
    return {
      reader,
      decoder,
      start: () => [knownDecisions(decisions), cutter, decoder.start(processes, cutter.timeMap)],
      finish: (run: Promise<void>) => run.catch(allowNoPause),
    };
  });
  const { num, den } = usualFrameRate(stream);
  return { ...measured, motion: { frameSeconds: den / num, changeSeconds: decoder.changeSeconds } };
}
