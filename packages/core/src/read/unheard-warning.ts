import { DEFAULT_THRESHOLD_DB, shiftedEdits } from '@hushcut/decide/internal';
import { type CutList, toFlicks } from '@hushcut/timeline';
import type { Task } from '../job/task.js';
import type { Reader } from './reader.js';
import { LEAST_LOST_SECONDS } from './unheard-sound.js';

/** After a pass: warns of sound that the pauses took from tracks which were not listened to. */
export function warnOfUnheardSound(task: Task, reader: Reader, cuts: CutList): void {
  const { settings, source, onMessage } = task;
  const edits = shiftedEdits(task.edits, toFlicks(task.zeroSeconds));
  if (edits.cutList || edits.invert) return;
  const cutWords = (edits.transcript?.words ?? [])
    .filter(({ isCut }) => isCut)
    .map(({ startSeconds, endSeconds }) => ({ start: startSeconds, end: endSeconds }));
  const spared = [...cuts.keep.filter(({ speed = 1 }) => speed === 1), ...(edits.cut ?? []), ...cutWords];
  // Sound above the default threshold counts, however high the threshold of the tracks that were heard.
  const thresholdDb = Math.min(
    DEFAULT_THRESHOLD_DB,
    typeof settings.thresholdDb === 'number' ? settings.thresholdDb : 0,
  );
  const heard = reader.listened.map(({ streamIndex }) => streamIndex);
  const losses = reader.unlistened.flatMap(({ track, streamIndex }) => {
    const seconds = reader.unheardSound?.lostSeconds(streamIndex, heard, spared, thresholdDb) ?? 0;
    return seconds >= LEAST_LOST_SECONDS ? `${seconds.toFixed(1)} s of sound from audio track ${track}` : [];
  });
  if (losses.length === 0) return;
  const cause = `the cuts take ${losses.join(' and ')} of ${source.name}, which was not listened to`;
  const text = `${cause}.\nTo keep that, name no track: leave out -a, or audioTracks in a program.`;
  onMessage?.({ level: 'warning', code: 'UNHEARD_SOUND', text });
}
