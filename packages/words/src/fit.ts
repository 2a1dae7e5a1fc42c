import { type LevelAt, loudest, STEPS_PER_SECOND } from './sound.js';
import type { Transcript } from './transcript.js';

/** Recognisers round a length, and let a last word run on. */
const LENGTH_SLACK_SECONDS = 2;
/** How far off a word of the right transcript may be. */
const EDGE_SLACK_SECONDS = 0.1;
/** A word this far above the pauses is faint speech. */
const FAINT_DB = 15;
const LEAST_SILENT_WORDS = 3;
const MOST_SILENT_SHARE = 0.05;
/** Music and applause are sound without words too, so it takes a lot. */
const MOST_UNWRITTEN_SHARE = 0.4;
const LEAST_UNWRITTEN_SECONDS = 5;

/** Sound is above `loudDb`, and a pause is not above `pauseDb`. Without pauses, both lie under nearly all of the sound. */
function thresholds(levels: Float32Array): { loudDb: number; pauseDb: number } {
  const sorted = levels.toSorted();
  const [floorDb = 0, speechDb = 0] = [0.05, 0.95].map((share) => sorted[Math.floor(share * sorted.length)]);
  const loudDb = speechDb === -Infinity ? 0 : speechDb - Math.min(30, 0.7 * (speechDb - floorDb));
  return { loudDb, pauseDb: Math.min(loudDb, floorDb + FAINT_DB) };
}

/** How a transcript seems to be of another recording, or of an edit of this one, as words that follow "it". */
export function findMisfit(transcript: Transcript, levelAt: LevelAt, seconds: number): string | undefined {
  const { words, durationSeconds } = transcript;
  const lastSeconds = words.at(-1)?.startSeconds ?? 0;
  const lasts = `and the recording lasts ${seconds.toFixed(1)} s`;
  if (lastSeconds > seconds + EDGE_SLACK_SECONDS) return `has words at ${lastSeconds.toFixed(1)} s, ${lasts}`;
  if (Math.abs((durationSeconds ?? seconds) - seconds) > LENGTH_SLACK_SECONDS) {
    return `is of ${durationSeconds?.toFixed(1)} s, ${lasts}`;
  }

  const levels = Float32Array.from({ length: seconds * STEPS_PER_SECOND }, (_, step) => levelAt(step));
  if (levels.every((db) => db === -Infinity)) return undefined;
  const { loudDb, pauseDb } = thresholds(levels);
  const countLoud = (): number => levels.reduce((count, db) => count + Number(db >= loudDb), 0);
  const loudSteps = countLoud();
  let silentCount = 0;
  for (const word of words) {
    const start = Math.max(0, word.startSeconds - EDGE_SLACK_SECONDS);
    const end = Math.min(seconds, word.endSeconds + EDGE_SLACK_SECONDS);
    if (loudest(levelAt, start, end) <= pauseDb) silentCount++;
    levels.fill(-Infinity, start * STEPS_PER_SECOND, end * STEPS_PER_SECOND);
  }
  if (silentCount >= Math.max(LEAST_SILENT_WORDS, MOST_SILENT_SHARE * words.length)) {
    return `puts ${silentCount} of its ${words.length} words in pauses`;
  }
  const unwrittenSteps = countLoud();
  const isMuch =
    unwrittenSteps > Math.max(MOST_UNWRITTEN_SHARE * loudSteps, LEAST_UNWRITTEN_SECONDS * STEPS_PER_SECOND);
  return isMuch ? `has no words for ${Math.round((100 * unwrittenSteps) / loudSteps)}% of the sound` : undefined;
}
