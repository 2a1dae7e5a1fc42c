import { type ClockStretch, toSeconds } from '@hushcut/timeline';
import { lastPassing } from '@hushcut/timeline/internal';
import type { Transcript, Word } from '@hushcut/words';
import { findMisfit, type LevelAt } from '@hushcut/words/internal';
import { LEVELS_PER_SECOND, type Member, zeroOf } from './measurements.js';
import { shiftedWords } from './shift.js';
import { levelsOf } from './word-cuts.js';

const LOWEST_DB = -90;
/** An edge this near a hole may be timed on the wrong side of it. */
const EDGE_SECONDS = 0.15;

/** How loud it is during a transcript's words. Each counts for as long as it does in `given`. */
function fitOf({ words }: Transcript, given: Transcript, levelAt: LevelAt): number {
  let sum = 0;
  for (const [index, { startSeconds, endSeconds }] of given.words.entries()) {
    const first = Math.round((words[index] as Word).startSeconds * LEVELS_PER_SECOND);
    const count = Math.min(endSeconds - startSeconds, 10) * LEVELS_PER_SECOND;
    for (let step = 0; step < count; step++) sum += Math.max(LOWEST_DB, levelAt(first + step));
  }
  return sum;
}

/** A transcript whose times count samples, on the clock of their timestamps. */
function withHoles(transcript: Transcript, stretches: readonly ClockStretch[]): Transcript {
  const offsetAt = (seconds: number): number =>
    stretches[lastPassing(stretches, ({ startSeconds }) => startSeconds <= seconds)]?.offsetSeconds ?? 0;
  let startSeconds = 0;
  const words = transcript.words.map((word) => {
    const edgeSeconds = Math.min(EDGE_SECONDS, (word.endSeconds - word.startSeconds) / 2);
    startSeconds = Math.max(startSeconds, word.startSeconds + offsetAt(word.startSeconds + edgeSeconds));
    const endSeconds = Math.max(startSeconds, word.endSeconds + offsetAt(word.endSeconds - edgeSeconds));
    return { ...word, startSeconds, endSeconds, givenStartSeconds: word.startSeconds };
  });
  const { durationSeconds } = transcript;
  return { ...transcript, words, ...(durationSeconds && { durationSeconds: durationSeconds + offsetAt(Infinity) }) };
}

/**
 * A transcript on the common clock. It may be of the first member's file, of a whole mix, or of the bare samples, as
 * Whisper decodes them. Only the sound tells which.
 */
export function onCommonClock(
  transcript: Transcript,
  levelAt: LevelAt,
  zeroFlicks: number,
  stretches?: readonly ClockStretch[],
): Transcript {
  const readings = [shiftedWords(transcript, zeroFlicks)];
  if (transcript.isOwn) return readings[0] as Transcript;
  if (zeroFlicks !== 0) readings.push(transcript);
  if (stretches && transcript.words[0]?.givenStartSeconds === undefined) {
    readings.push(shiftedWords(withHoles(transcript, stretches), zeroFlicks));
  }
  const fits = readings.map((reading) => (readings.length > 1 ? fitOf(reading, transcript, levelAt) : 0));
  return readings[fits.indexOf(Math.max(...fits))] as Transcript;
}

/** How a transcript seems to be of another recording, on any of those clocks, as words that follow "it". */
export function misfitOf(transcript: Transcript, members: readonly Member[], isHighPassed = false): string | undefined {
  const first = members[0] as Member;
  const levelAt = levelsOf(members, isHighPassed);
  const { soundStretches, durationFlicks } = first.measurements;
  const placed = onCommonClock(transcript, levelAt, zeroOf(first), soundStretches);
  return findMisfit(placed, levelAt, toSeconds(durationFlicks));
}
