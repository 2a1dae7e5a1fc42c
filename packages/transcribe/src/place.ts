import type { Word } from '@hushcut/words';
import { runsOf, type Steps } from '@hushcut/words/internal';
import { align } from './align.js';
import { type Features, featuresOf, mean } from './features.js';
import { costOf, type Sound } from './sounds.js';
import { countSpeech, STEPS_PER_SECOND, type Step } from './windows.js';

/** A word where the chance of speech stays under this was made up. */
const LEAST_PROBABILITY = 0.15;
/** So were words that take up less of what seemed to be speech. */
const LEAST_COVERED_SHARE = 0.2;
/** A hesitation is this long, and this much more like one than like a word. One that Whisper wrote needs less proof. */
const WRITTEN = { steps: 20, lead: -0.2 };
const UNWRITTEN = { steps: 30, lead: 0.9 };
/** A written one has a pause this long on one side, which the end of "welcome" has not. */
const PAUSE_STEPS = 8;
/** An unwritten one is a sound above this level. */
const SOUND_LEVEL = 0.25;
const IN_WORDS: readonly Sound[] = ['vowel', 'hum', 'hiss', 'stop', 'pause'];

function isHeld({ from, to }: Steps, features: readonly Features[], least: typeof WRITTEN): boolean {
  const leadOf = (own: Features): number =>
    Math.min(...IN_WORDS.map((sound) => costOf(sound, own))) - Math.min(costOf('held', own), costOf('heldHum', own));
  return to - from >= least.steps && mean(features.slice(from, to).map(leadOf)) > least.lead;
}

/**
 * Gives a window's words their times on the recording's clock, and adds the hesitations that Whisper left out. Those that
 * do not sound like one are dropped, since a word might be cut in their place.
 */
export function placeWords(words: readonly Word[], steps: readonly Step[]): Word[] {
  const features = featuresOf(steps);
  const heldBeside = (spans: readonly Steps[]): Steps[] => {
    const isFree = (at: number): boolean =>
      (features[at] as Features)[0] > SOUND_LEVEL && spans.every(({ from, to }) => at < from || at >= to);
    return runsOf({ from: 0, to: steps.length }, isFree).filter((run) => isHeld(run, features, UNWRITTEN));
  };
  const written = align(words, steps, features, heldBeside([])).map((span, at) => ({
    ...span,
    word: words[at] as Word,
  }));
  const coveredSteps = written.reduce((sum, { from, to, word }) => (word.isFiller ? sum : sum + to - from), 0);
  if (coveredSteps <= LEAST_COVERED_SHARE * countSpeech(steps)) return [];
  const unwritten = heldBeside(written).map((run) => ({ ...run, word: { text: 'uh', isFiller: true } }));
  const heard = written.filter((span, at) => {
    const gaps = [span.from - (written[at - 1]?.to ?? -Infinity), (written[at + 1]?.from ?? Infinity) - span.to];
    return !span.word.isFiller || (Math.max(...gaps) >= PAUSE_STEPS && isHeld(span, features, WRITTEN));
  });
  return [...heard, ...unwritten]
    .filter(({ from, to }) => steps.slice(from, to).some(({ probability }) => probability > LEAST_PROBABILITY))
    .sort((a, b) => a.from - b.from)
    .map(({ from, to, word }) => ({
      ...word,
      startSeconds: (steps[from] as Step).index / STEPS_PER_SECOND,
      endSeconds: ((steps[to - 1] as Step).index + 1) / STEPS_PER_SECOND,
    }));
}
