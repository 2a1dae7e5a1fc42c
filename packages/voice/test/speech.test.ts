import { expect, test } from 'vitest';
import { SpeechStage } from '../src/detector/speech.js';

const QUIET = Array(100).fill([-60, 0]);

/** The first and last kept of moments given as `[dB, probability]`, counted from the end of the quiet before them. */
function kept(sound) {
  const stage = new SpeechStage(0.35);
  const moments = [...QUIET, ...sound, ...QUIET].map(([db, probability]) => ({
    power: 10 ** (db / 10),
    probability,
    keep: false,
  }));
  const keeps = [...moments.flatMap((moment) => stage.add(moment)), ...stage.finish()].map(({ keep }) => keep);
  return keeps.includes(true) ? [keeps.indexOf(true) - 100, keeps.lastIndexOf(true) - 100] : undefined;
}

test('of two brief sounds that the network half believes, the word stays and the tick goes', () => {
  expect(kept(Array(15).fill([-25, 0.5]))).toEqual([-6, 14]);
  expect(kept(Array.from({ length: 15 }, (_, at) => [-15 - 2 * at, 0.5]))).toBeUndefined();
});

test('the level finds the edges that the network misses, across the gap before a plosive', () => {
  const hiss = Array(12).fill([-45, 0]);
  expect(kept([...hiss, ...Array(30).fill([-25, 1]), ...QUIET.slice(0, 5), ...hiss])).toEqual([0, 58]);
});

test('a run under the threshold counts only beside one that reaches it', () => {
  const doubtful = Array(40).fill([-60, 0.2]);
  expect(kept(doubtful)).toBeUndefined();
  expect(kept([...doubtful, ...Array(20).fill([-60, 0.9]), ...doubtful])).toEqual([-6, 99]);
});
