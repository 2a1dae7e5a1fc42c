import { Writable } from 'node:stream';
import { Cutter } from '@hushcut/cut';
import { detectResult, type Findings } from '@hushcut/decide/internal';
import type { Task } from '../job/task.js';
import { runPass } from '../read/run-pass.js';
import { decisionSource } from './decision-source.js';
import type { Found, Output } from './find-cuts.js';
import { type Survey, soundReader } from './measure-pass.js';
import { WorkerPool } from './stretch/pool.js';

/** The streaming pass of a plain cut, with nothing written. */
async function dryPass(task: Task, survey: Survey): Promise<Findings & Pick<Found, 'reader' | 'cuts'>> {
  const { reader, decisions, cutter } = await runPass(task, 'measure', (processes, givenUp) => {
    const reader = soundReader(task, survey, processes, givenUp);
    const { videoTracks, source } = reader;
    const decisions = decisionSource(task, reader, new WorkerPool(task, reader.plan, processes, true));
    const cutter = new Cutter({ videoTracks, mode: 'scan', onDamage: source.onDamage, ...decisions.cutting });
    return { reader, decisions, cutter, start: () => [decisions.stage, cutter, new Writable({ objectMode: true })] };
  });
  return { ...decisions.findings(), reader, cuts: cutter.timeMap };
}

/** Stands for the output of a task that only finds the cuts. */
export function noOutput(task: Task): Output {
  const { video, audio, listened } = task.tracks;
  // The other tracks are read to tell what the cuts take from them. One that ffmpeg cannot decode has no sample format.
  const read = audio.filter((track) => listened.includes(track) || (track.sampleFormat && !task.edits.cutList));
  const survey = { video, audio: read };
  return {
    survey,
    needsMeasuring: false,
    passes: [],
    async write(found) {
      const { reader, cuts, ...findings } = found ?? (await dryPass(task, survey));
      const result = detectResult(cuts, findings);
      const damage = await reader.source.findDamage();
      reader.unheardSound?.warn(task, result.cutList);
      return { result, damage };
    },
  };
}
