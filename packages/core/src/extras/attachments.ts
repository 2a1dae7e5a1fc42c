import type { Job } from '../job.js';
import { extract, orWarning } from './extract.js';
import type { SideInputs } from './side-inputs.js';

/** Hands the writer all attached files, such as the fonts of ASS subtitles, in one small Matroska. */
export async function addAttachments(side: SideInputs, job: Job): Promise<void> {
  // With attachments alone ffmpeg would read the source to its end. One frame of sound gives it a place to stop.
  const sound = ['-map', `0:${job.tracks.audio[0]?.index}`, '-c:a', 'pcm_s16le', '-frames:a', '1'];
  const args = [...job.source.args, ...sound, '-map', '0:t', '-c:t', 'copy', '-map_chapters', '-1', '-f', 'matroska'];
  const holder = await orWarning(job, 'the attached files', extract(job, args));
  if (holder) side.outputArgs.push('-map', `${side.add('matroska', holder)}:t`, '-c:t', 'copy');
}
