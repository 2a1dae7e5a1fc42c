import { type CutList, OPEN_END_SECONDS, type TimeSpan, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import { type LevelAt, STEPS_PER_SECOND } from '@hushcut/words/internal';
import type { EditOptions } from './edits.js';
import type { DetectResult } from './result.js';

// Users count from the picture or the first file, and the stages from the earliest recording. These go between the two.

const LOWEST_DB = -90;

const moved = (seconds: number, flicks: number): number =>
  seconds >= OPEN_END_SECONDS ? seconds : toSeconds(toFlicks(seconds) + flicks);

function shiftedWords(transcript: Transcript, flicks: number): Transcript {
  if (flicks === 0) return transcript;
  const { words, durationSeconds } = transcript;
  return {
    ...transcript,
    ...(durationSeconds !== undefined && { durationSeconds: moved(durationSeconds, flicks) }),
    words: words.map((word) => ({
      ...word,
      startSeconds: moved(word.startSeconds, flicks),
      endSeconds: moved(word.endSeconds, flicks),
    })),
  };
}

/** Leaves out what would lie before `earliestSeconds`. */
function shiftedList({ version, duration, keep }: CutList, flicks: number, earliestSeconds: number): CutList {
  return {
    version,
    ...(earliestSeconds < 0 && { start: earliestSeconds }),
    ...(duration !== undefined && { duration: moved(duration, flicks) }),
    keep: keep
      .map((span) => ({
        ...span,
        start: Math.max(earliestSeconds, moved(span.start, flicks)),
        end: moved(span.end, flicks),
      }))
      .filter(({ start, end }) => end > start),
  };
}

/** How loud it is during the words, were they this much later. */
function fitOf({ words }: Transcript, flicks: number, levelAt: LevelAt): number {
  let sum = 0;
  for (const { startSeconds, endSeconds } of words) {
    const first = Math.round(moved(startSeconds, flicks) * STEPS_PER_SECOND);
    const count = Math.min(endSeconds - startSeconds, 10) * STEPS_PER_SECOND;
    for (let step = 0; step < count; step++) sum += Math.max(LOWEST_DB, levelAt(first + step));
  }
  return sum;
}

/**
 * Edits whose zero lies at `zeroFlicks`. A span from 0 is from the very start. A transcript may be of the picture's file
 * or of the whole mix, which only the sound tells.
 */
export function shiftedEdits(edits: EditOptions, zeroFlicks: number, levelAt?: LevelAt): EditOptions {
  const { cutList, keep, cut, transcript } = edits;
  if (zeroFlicks === 0 && !cutList?.start) return edits;
  const shifted = ({ start, end }: TimeSpan): TimeSpan => ({
    start: start && moved(start, zeroFlicks),
    end: moved(end, zeroFlicks),
  });
  const isOfWhole = transcript && levelAt && fitOf(transcript, 0, levelAt) > fitOf(transcript, zeroFlicks, levelAt);
  return {
    ...edits,
    cutList: cutList && shiftedList(cutList, zeroFlicks, 0),
    keep: keep?.map(shifted),
    cut: cut?.map(shifted),
    transcript: transcript && shiftedWords(transcript, isOfWhole ? 0 : zeroFlicks),
  };
}

/** A result with all its times this much later, which is usually earlier. */
export function shiftedResult<Result extends DetectResult>(result: Result, flicks: number): Result {
  if (flicks === 0) return result;
  const { cutList, transcript } = result;
  return {
    ...result,
    cutList: shiftedList(cutList, flicks, toSeconds(flicks)),
    ...(transcript && { transcript: shiftedWords(transcript, flicks) }),
  };
}
