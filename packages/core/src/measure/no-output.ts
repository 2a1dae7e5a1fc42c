import { detectResult } from '@hushcut/decide/internal';
import type { Task } from '../job/task.js';
import type { Output } from './find-cuts.js';
import { dryPass } from './measure-pass.js';

/** Stands for the output of a task that only finds the cuts. */
export function noOutput(task: Task): Output {
  const { video, audio, listened } = task.tracks;
  // The other tracks are read to tell what the cuts take from them. One that ffmpeg cannot decode has no sample format.
  const read = audio.filter((track) => listened.includes(track) || (track.sampleFormat && !task.edits.cutList));
  const survey = { video, audio: read };
  return {
    survey,
    needsMeasuring: false,
    async write(found) {
      const { reader, result } = found
        ? { ...found, result: detectResult(found.cuts, found) }
        : await dryPass(task, survey);
      const damage = await reader.source.findDamage();
      reader.unheardSound?.warn(task, result.cutList);
      return { result, damage };
    },
  };
}
