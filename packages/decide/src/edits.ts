import { HushcutError, refuse } from '@hushcut/error';
import { type CutList, checkCutList, ReadError, type TimeSpan } from '@hushcut/timeline';
import { isRecord } from '@hushcut/timeline/internal';
import type { Transcript } from '@hushcut/words';
import * as z from 'zod/mini';
import { FLAG, givenOptions, kind, type OptionsOf, rule } from './rules.js';

export function checkedCutList(cutList: CutList): CutList {
  try {
    checkCutList(cutList);
    return cutList;
  } catch (cause) {
    throw cause instanceof ReadError ? new HushcutError(cause.code, cause.message, { cause }) : cause;
  }
}

/** No recording is longer, and the sound of a word is searched step by step. */
const MAX_WORD_END_SECONDS = 1000 * 3600;

function checkedWords(transcript: Transcript): Transcript {
  if (!Array.isArray(transcript.words)) refuse('the transcript has no words.\nPass what readTranscript gives.');
  let earlierSeconds = 0;
  for (const [index, word] of transcript.words.entries()) {
    const { startSeconds, endSeconds } = word ?? {};
    if (!(startSeconds >= earlierSeconds && endSeconds >= startSeconds && endSeconds <= MAX_WORD_END_SECONDS)) {
      const cause = `word ${index + 1} of the transcript is timed ${startSeconds} to ${endSeconds}`;
      refuse(`${cause}.\nGive the words in order, with startSeconds and endSeconds.`);
    }
    earlierSeconds = startSeconds;
  }
  return transcript;
}

// JSON has no Infinity, so there a span that runs to the end of the recording has an `end` of null.
const openEnd = z.pipe(
  z.literal([null, Infinity]),
  z.transform(() => Infinity),
);
const span = z
  .object({ start: z.number().check(z.gte(0)), end: z.union([z.number(), openEnd]) })
  .check(z.refine(({ start, end }) => end > start));
const SPANS = kind<readonly TimeSpan[]>('an array of { start, end } in seconds, with 0 ≤ start < end', z.array(span));
const SPEED = kind('above 1 and at most 1000, or left out to cut them', z.number().check(z.gt(1), z.lte(1000)));
const CUT_LIST = kind('a cut list', z.pipe(z.custom<CutList>(isRecord), z.transform(checkedCutList)));
const WORDS = kind(
  'a transcript, as readTranscript gives it',
  z.pipe(z.custom<Transcript>(isRecord), z.transform(checkedWords)),
);

/** The settings that replace or overrule detection. */
export const EDITS = {
  /** Apply this list instead of detecting. The input then needs no sound. */
  cutList: rule(CUT_LIST, { mayBeFalse: true, synonyms: ['cuts'] }),
  /** Play pauses this many times as fast instead of cutting them. */
  silentSpeed: rule(SPEED, { title: 'the speed of pauses' }),
  /** Spans that stay, whatever else is said of them. */
  keep: SPANS,
  /** Spans that go. */
  cut: SPANS,
  /** Give only what would be removed or sped up, to check it by ear. */
  invert: FLAG,
};

/** A transcript is one recording's own, and so is no setting. */
export const EDITS_AND_WORDS = {
  ...EDITS,
  /** What was said. The words that are marked `isCut` go, at the quietest instants near their edges. */
  transcript: rule(WORDS, { synonyms: ['words', 'fillers'] }),
};

export type EditOptions = OptionsOf<typeof EDITS_AND_WORDS>;

export const cutsWords = ({ transcript }: EditOptions): boolean =>
  Boolean(transcript?.words.some(({ isCut }) => isCut));

/** A list of no spans counts as absent. */
export function checkEdits(options: EditOptions): EditOptions {
  const { keep, cut, ...edits } = givenOptions(EDITS_AND_WORDS, options);
  return { ...edits, keep: keep?.length ? keep : undefined, cut: cut?.length ? cut : undefined };
}
