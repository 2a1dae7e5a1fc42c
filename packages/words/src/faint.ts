import { type TimeMap, type TimeSpan, toSeconds } from '@hushcut/timeline';
import { columnsOf } from './caption-lines.js';
import { groups } from './groups.js';
import {
  clearDb,
  isStepKept,
  type LevelAt,
  quantileDb,
  runsOf,
  STEPS_PER_SECOND,
  type Steps,
  saidSteps,
  soundsAbove,
  toStep,
} from './sound.js';
import type { Transcript } from './transcript.js';

/** How much of a pause, on each side of a word, shows its background. */
const BACKGROUND_STEPS = 300;
/** A quarter of what a text usually takes to say. Less sound than this is a neighbour's, or a chance peak. */
const HEARD_STEPS_PER_COLUMN = 1.5;
/** A recogniser times a word or two inside a pause, but not this many in a row. */
const SURE_WORD_COUNT = 3;
/** Words with sound this near on both sides have no pause to be timed in. */
const NEAR_STEPS = 30;
/** How far speech reaches under its louder syllables. */
const SPEECH_DEPTH_DB = 20;
const LOUDER_SHARE = 0.9;

/** What is known of the recording. */
interface Hearing {
  readonly levelAt: LevelAt;
  readonly within: Steps;
  /** Whether the detector keeps nothing there. */
  isQuiet(step: number): boolean;
}

interface Said extends Steps {
  /** The parts that the detector does not keep. */
  readonly quiet: readonly Steps[];
  /** Whether that is nearly all of it. */
  readonly isMissed: boolean;
}

/** The pause that some quiet steps lie in, as far as `reach` on each side. */
function pauseAround(steps: Steps, reach: number, { within, isQuiet }: Hearing): Steps {
  let { from, to } = steps;
  while (from > Math.max(within.from, steps.from - reach) && isQuiet(from - 1)) from--;
  while (to < Math.min(within.to, steps.to + reach) && isQuiet(to)) to++;
  return { from, to };
}

/** Whether words that the detector missed were said where they are timed, whatever the levels show. */
function isSurelySaid(group: readonly Said[], hearing: Hearing): boolean {
  if (group.length >= SURE_WORD_COUNT) return true;
  const steps = { from: (group[0] as Said).from, to: (group.at(-1) as Said).to };
  const pause = pauseAround(steps, NEAR_STEPS, hearing);
  return steps.from - pause.from < NEAR_STEPS && pause.to - steps.to < NEAR_STEPS;
}

function soundsIn(quiet: Steps, isSure: boolean, hearing: Hearing): Steps[] {
  const { levelAt } = hearing;
  const standsOutDb = clearDb(levelAt, pauseAround(quiet, BACKGROUND_STEPS, hearing));
  const speechDb = isSure ? quantileDb(levelAt, quiet, LOUDER_SHARE) - SPEECH_DEPTH_DB : Infinity;
  return soundsAbove(levelAt, quiet, Math.min(standsOutDb, speechDb));
}

/**
 * The speech that a transcript has and a detector, which kept `heard`, missed: whatever stands out from a pause during
 * a word or cue that is not marked. Where they are surely said, even what does not. The spans are in order of start.
 */
export function findFaintSpeech(transcript: Transcript, heard: TimeMap, levelAt: LevelAt, fromSeconds = 0): TimeSpan[] {
  const { words, isByCue = false } = transcript;
  const within = { from: toStep(fromSeconds), to: toStep(toSeconds(heard.settledFlicks)) };
  const hearing: Hearing = { levelAt, within, isQuiet: (step) => !isStepKept(heard, step) };
  const said = words.flatMap((word): Said[] => {
    const { from, to } = saidSteps(word, isByCue, levelAt, within);
    if (word.isCut || to <= from) return [];
    const quiet = runsOf({ from, to }, hearing.isQuiet);
    const heardSteps = quiet.reduce((steps, run) => steps - (run.to - run.from), to - from);
    const isMissed = heardSteps <= Math.min((to - from) / 2, HEARD_STEPS_PER_COLUMN * columnsOf(word.text ?? ''));
    return [{ from, to, quiet, isMissed }];
  });
  const runs = groups(said, (word, before) => !word.isMissed || !before.isMissed);
  const sounds = [...runs].flatMap((group) => {
    const isSure = (group[0] as Said).isMissed && (isByCue || isSurelySaid(group, hearing));
    return group.flatMap(({ quiet }) => quiet).flatMap((quiet) => soundsIn(quiet, isSure, hearing));
  });
  return sounds
    .map(({ from, to }) => ({ start: from / STEPS_PER_SECOND, end: to / STEPS_PER_SECOND }))
    .sort((a, b) => a.start - b.start);
}
