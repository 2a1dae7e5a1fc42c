import type { Recording } from '../plan/recording.js';
import { extract, FROM_THE_END, orWarning } from './extract.js';
import type { SideInputs } from './side-inputs.js';

/** Hands the writer all attached files, such as the fonts of ASS subtitles, in one small Matroska. */
export async function addAttachments(side: SideInputs, recording: Recording): Promise<void> {
  // Matroska needs a track, and the end of this one is also where ffmpeg stops.
  const sound = ['-f', 'lavfi', '-i', 'anullsrc', '-map', '1', '-c:a', 'pcm_s16le', '-frames:a', '1'];
  const files = ['-map', '0:t', '-c:t', 'copy', '-map_chapters', '-1', '-f', 'matroska'];
  const args = [...FROM_THE_END, ...recording.source.args, ...sound, ...files];
  const holder = await orWarning(recording, 'the attached files', extract(recording, args));
  if (holder) side.outputArgs.push('-map', `${side.add('matroska', holder)}:t`, '-c:t', 'copy');
}
