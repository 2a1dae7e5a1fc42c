import { CutError } from '@hushcut/cut';
import { HushcutError } from '@hushcut/ffmpeg';
import { NutError } from '@hushcut/nut';
import type { Job } from './job.js';

/** Whether the pass failed in a way that decoding the video first would avoid. */
export function isAboutPackets(error: unknown): error is CutError {
  return error instanceof CutError && (error.code === 'UNTRUSTED_PACKETS' || error.code === 'SEAM_MISMATCH');
}

/** Whether the pass failed in a way that encoding the sound would avoid. */
export function isAboutCopiedAudio(error: unknown): error is CutError {
  return error instanceof CutError && error.code === 'AUDIO_NOT_COPYABLE';
}

/** A stage's error in the user's terms. Any other is returned as it is. */
export function explainFailure(
  error: unknown,
  { source: { name }, settings, edits, tracks }: Job,
  damage?: string,
): unknown {
  const explain = (code: HushcutError['code'], message: string): HushcutError =>
    new HushcutError(code, message, { cause: error });
  if (error instanceof NutError) {
    return explain('FFMPEG_FAILED', `ffmpeg's output broke off while reading ${name}: ${error.message}`);
  }
  if (!(error instanceof CutError)) return error;
  if (error.code === 'NOTHING_KEPT' && damage) {
    return explain('INPUT_UNREADABLE', `${name} ${damage}, with no sound before that.\nGet a whole copy of it.`);
  }
  if (error.code === 'NOTHING_KEPT' && (edits.cutList || edits.cut || edits.invert)) {
    const cause = edits.invert ? `nothing would be removed from ${name}` : `the cuts leave nothing of ${name}`;
    return explain('NOTHING_KEPT', `${cause}, so nothing was written.\nCheck the times and the threshold.`);
  }
  if (error.code === 'NOTHING_KEPT' && (settings.isVoice || tracks.listened.length === 0)) {
    const lack = tracks.listened.length === 0 ? 'nothing moves' : 'no speech is heard';
    return explain(
      'NOTHING_KEPT',
      `${lack} in ${name}, so nothing was written.\nLower the threshold, or check the input.`,
    );
  }
  if (error.code === 'NOTHING_KEPT') {
    const level = settings.thresholdDb === 'auto' ? 'the automatic threshold' : `${settings.thresholdDb} dB`;
    const length = settings.minSoundSeconds > 0 ? ` for ${settings.minSoundSeconds} s` : '';
    const finding = settings.detector ? 'the detector keeps nothing' : `nothing in it reaches ${level}`;
    const cause = `${name} is silent from start to end: ${finding}${length}`;
    return explain('ALL_SILENT', `${cause}, so nothing was written.`);
  }
  if (error.code === 'LIMIT_EXCEEDED') {
    const remedy = settings.detector && !settings.isVoice ? 'Have the detector answer sooner, shorten' : 'Shorten';
    const step = `${remedy} the shortest silence and the margins, or split the recording.`;
    return explain('LIMIT_EXCEEDED', `cannot cut ${name}: ${error.message}.\n${step}`);
  }
  return explain('INPUT_UNREADABLE', `cannot cut ${name}: ${error.message}.\nConvert it with ffmpeg first.`);
}
