import { type CutList, OPEN_END_SECONDS, type TimeSpan, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import type { EditOptions } from './edits.js';
import type { DetectResult } from './result.js';

// Users count from the picture or the first file, and the stages from the earliest recording. These go between the two.

const moved = (seconds: number, flicks: number): number =>
  seconds >= OPEN_END_SECONDS ? seconds : toSeconds(toFlicks(seconds) + flicks);

export function shiftedWords(transcript: Transcript, flicks: number): Transcript {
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
export function shiftedList(
  { version, duration, keep }: CutList,
  flicks: number,
  earliestSeconds = toSeconds(flicks),
): CutList {
  const onList = (seconds: number): number => Math.max(earliestSeconds, moved(seconds, flicks));
  const spans = keep.map((span) => ({ ...span, start: onList(span.start), end: onList(span.end) }));
  return {
    version,
    ...(earliestSeconds < 0 && { start: earliestSeconds }),
    ...(duration !== undefined && { duration: moved(duration, flicks) }),
    keep: spans.filter(({ start, end }) => end > start),
  };
}

/** Edits whose zero lies at `zeroFlicks`. A span from 0 is from the very start. */
export function shiftedEdits(edits: EditOptions, zeroFlicks: number): EditOptions {
  const { cutList, keep, cut, transcript } = edits;
  if (zeroFlicks === 0 && !cutList?.start) return edits;
  const shifted = ({ start, end }: TimeSpan): TimeSpan => ({
    start: start && moved(start, zeroFlicks),
    end: moved(end, zeroFlicks),
  });
  return {
    ...edits,
    cutList: cutList && shiftedList(cutList, zeroFlicks, 0),
    keep: keep?.map(shifted),
    cut: cut?.map(shifted),
    transcript: transcript && shiftedWords(transcript, zeroFlicks),
  };
}

/** A result with all its times this much later, which is usually earlier. */
export function shiftedResult<Result extends DetectResult>(result: Result, flicks: number): Result {
  if (flicks === 0) return result;
  const { cutList, transcript } = result;
  return {
    ...result,
    cutList: shiftedList(cutList, flicks),
    ...(transcript && { transcript: shiftedWords(transcript, flicks) }),
  };
}
