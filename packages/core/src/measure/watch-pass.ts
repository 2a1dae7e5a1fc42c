import { CutError, Cutter } from '@hushcut/cut';
import type { Measurements } from '@hushcut/decide/internal';
import { usualFrameRate } from '@hushcut/ffmpeg/internal';
import { NutMuxer } from '@hushcut/nut';
import type { Decision } from '@hushcut/timeline';
import type { Job } from '../job/job.js';
import { distrust } from '../job/tracks.js';
import { readerFor } from '../read/open-reader.js';
import { runPass } from '../read/run-pass.js';
import { knownDecisions } from './detection-stage.js';
import { PauseDecoder } from './motion/pause-decoder.js';

export const watchesMotion = ({ settings, tracks, edits }: Job): boolean =>
  Boolean(settings.motion) && tracks.video.length > 0 && !edits.cutList;

function allowNoPause(error: unknown): void {
  if (!(error instanceof CutError && error.code === 'NOTHING_KEPT')) throw error;
}

/** Adds when the picture changes, if the job asks for that, from a read that decodes only what `decisions` drop. */
export async function watchPass(
  job: Job,
  measured: Measurements,
  decisions: readonly Decision[],
): Promise<Measurements> {
  const { motion } = job.settings;
  const [stream] = job.tracks.video;
  if (!watchesMotion(job) || !motion || !stream) return measured;
  const { decoder } = await runPass(job, 'watch', (processes, givenUp) => {
    const canRetry = !givenUp.videoPackets && !distrust(stream, job.probe);
    const videoForm = canRetry ? 'packets' : 'decoded';
    // Of a mix, only the picture's own file is read.
    const reader = readerFor(
      { ...job, mix: undefined },
      { video: [stream], videoForm, audio: [], canRetry },
      processes,
    );
    const { videoTracks, onDamage } = reader;
    const cutter = new Cutter({ videoTracks, mode: 'encode', onDamage, invert: true });
    const decoder = new PauseDecoder(job, stream, motion, measured.durationFlicks);
    return {
      reader,
      decoder,
      start: () => [knownDecisions(decisions), cutter, new NutMuxer(), decoder.start(processes, cutter.timeMap)],
      ended: () => decoder.ended,
      finish: (run: Promise<void>) => run.catch(allowNoPause),
    };
  });
  const { num, den } = usualFrameRate(stream);
  return { ...measured, motion: { frameSeconds: den / num, changeSeconds: decoder.changeSeconds.toArray() } };
}
