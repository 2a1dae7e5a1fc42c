import { HushcutError } from '@hushcut/error';
import { type CutList, checkCutList, type Overrides, ReadError, type TimeSpan } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import { refuse } from './refuse.js';

/** The options that replace or overrule detection. */
export interface EditOptions extends Overrides {
  /** Apply this list instead of detecting. The input then needs no sound. */
  readonly cutList?: CutList;
  /** Give only what would be removed or sped up, to check it by ear. */
  readonly invert?: boolean;
  /** What was said. The words that are marked `isCut` go, at the quietest instants near their edges. */
  readonly transcript?: Transcript;
}

export const cutsWords = ({ transcript }: EditOptions): boolean =>
  Boolean(transcript?.words.some(({ isCut }) => isCut));

const MAX_SPEED = 1000;

function checkSpans(name: string, spans: readonly TimeSpan[] | undefined): readonly TimeSpan[] | undefined {
  const wrong = spans?.find(({ start, end }) => !(start >= 0 && end > start));
  if (!wrong) return spans?.length ? spans : undefined;
  const span = `${wrong.start} to ${wrong.end}`;
  refuse(`a span to ${name} must start at 0 or later and end after that, not ${span}.`);
}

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

function checkWords(transcript: Transcript): void {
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
}

export function checkEdits({ cutList, keep, cut, silentSpeed, invert, transcript }: EditOptions): EditOptions {
  if (silentSpeed !== undefined && !(silentSpeed > 1 && silentSpeed <= MAX_SPEED)) {
    const range = `above 1 and at most ${MAX_SPEED}`;
    refuse(`the speed of pauses must be ${range}, not ${silentSpeed}.\nLeave it out to cut them.`);
  }
  if (cutList) checkedCutList(cutList);
  if (transcript) checkWords(transcript);
  return { cutList, keep: checkSpans('keep', keep), cut: checkSpans('cut', cut), silentSpeed, invert, transcript };
}
