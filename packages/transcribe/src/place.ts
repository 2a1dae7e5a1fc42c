import type { Word } from '@hushcut/words';
import { runsOf } from '@hushcut/words/internal';
import { align, type Span } from './align.js';
import { type Features, featuresOf, mean } from './features.js';
import { costOf, type Sound } from './sounds.js';
import { SPEECH, STEPS_PER_SECOND, type Step } from './windows.js';

/** A word where the chance of speech stays under this was made up. */
const LEAST_PROBABILITY = 0.15;
/** So were words that take up less of what seemed to be speech. */
const LEAST_COVERED_SHARE = 0.2;
/** A hesitation is this long, and this much more like one than like a word. One that Whisper wrote needs less proof. */
const WRITTEN = { steps: 12, lead: -1 };
const UNWRITTEN = { steps: 30, lead: 0.9 };
/** An unwritten one is a sound above this level, this far from any word. */
const SOUND_LEVEL = 0.25;
const APART_STEPS = 3;
const IN_WORDS: readonly Sound[] = ['vowel', 'hum', 'hiss', 'stop', 'pause'];

function isHeld({ from, to }: Span, features: readonly Features[], least: typeof WRITTEN): boolean {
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
  const sounds = runsOf({ from: 0, to: steps.length }, (at) => (features[at] as Features)[0] > SOUND_LEVEL);
  const held = sounds.filter((run) => isHeld(run, features, UNWRITTEN));
  const spans = align(words, steps, features, held);
  const coveredSteps = spans.reduce((sum, { from, to }) => sum + to - from, 0);
  const speechSteps = steps.filter(({ probability }) => probability >= SPEECH.likely).length;
  if (coveredSteps < LEAST_COVERED_SHARE * speechSteps) return [];
  const written = spans.map((span, at) => ({ ...span, word: words[at] as Word }));
  const unwritten = held
    .filter((run) => spans.every(({ from, to }) => to + APART_STEPS <= run.from || run.to + APART_STEPS <= from))
    .map((run) => ({ ...run, word: { text: 'uh', isFiller: true } }));
  return [...written.filter((span) => !span.word.isFiller || isHeld(span, features, WRITTEN)), ...unwritten]
    .filter(({ from, to }) => steps.slice(from, to).some(({ probability }) => probability > LEAST_PROBABILITY))
    .sort((a, b) => a.from - b.from)
    .map(({ from, to, word }) => ({
      ...word,
      startSeconds: (steps[from] as Step).index / STEPS_PER_SECOND,
      endSeconds: ((steps[to - 1] as Step).index + 1) / STEPS_PER_SECOND,
    }));
}
