import { expect, test } from 'vitest';
import { BackgroundStage } from '../src/detector/background.js';

const PHRASE = [-20, 1, true];
const SOUND = [-35, 1];
const QUIET = [-70, 1];
const BREAK = [-70, 0.15];

/** The background in dB at the end of parts that are given as `[dB, seconds, isSpeech]`. */
function backgroundDb(parts) {
  const stage = new BackgroundStage();
  const moments = parts.flatMap(([db, seconds, keep = false]) =>
    Array(100 * seconds).fill({ power: 10 ** (db / 10), keep, isMissed: !keep }),
  );
  const last = moments.flatMap((moment, at) => stage.add({ ...moment, endSeconds: at / 100 })).at(-1);
  return Math.round(10 * Math.log10(last.backgroundPower));
}

test('a sound that runs into a phrase and goes on after it is the background, even after a rest', () => {
  expect(backgroundDb([SOUND, PHRASE, SOUND])).toBe(-35);
  expect(backgroundDb([SOUND, PHRASE, SOUND, QUIET, PHRASE, QUIET])).toBe(-35);
});

test.each([
  ['a breath before each phrase', [QUIET, SOUND, PHRASE, QUIET, SOUND, PHRASE, QUIET]],
  ['an echo after each', [QUIET, PHRASE, SOUND, QUIET, PHRASE, SOUND]],
  ['a voice that leaves room', [SOUND, BREAK, PHRASE, BREAK, SOUND, BREAK, PHRASE, BREAK, SOUND]],
  ['a sound as loud as the phrase', [[-22, 1], PHRASE, [-22, 1]]],
  ['a sound that was there over a minute ago', [SOUND, PHRASE, SOUND, [-70, 60]]],
])('%s is no background', (_, parts) => {
  expect(backgroundDb(parts)).toBeLessThanOrEqual(-70);
});
