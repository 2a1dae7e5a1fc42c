import { expect, test } from 'vitest';
import { NoiseFloor } from '../src/detector/noise-floor.js';
import { Partials } from '../src/detector/partials.js';
import { UnheardSpeechStage } from '../src/detector/unheard-speech.js';

const QUIET = Array(200).fill(-65);
const levels = (count, dbAt) => Array.from({ length: count }, (_, at) => dbAt(at));
const syllables = (count) => levels(count, (at) => -35 + 4 * Math.sin(at / 4));

/** How many are kept of moments, given in dB, that the network misses, and of the quiet around them. */
function keptCount(sound, sameness = 0.2) {
  const stage = new UnheardSpeechStage();
  const noise = new NoiseFloor();
  const moments = [...QUIET, ...sound, ...QUIET].map((db) => {
    noise.add(10 ** (db / 10));
    return { power: 10 ** (db / 10), noisePower: noise.power, isMissed: true, sameness, keep: false };
  });
  return [...moments.flatMap((moment) => stage.add(moment)), ...stage.finish()].filter(({ keep }) => keep).length;
}

test.each([100, 1000])('%i moments of syllables stay, though the network misses them', (count) => {
  expect(keptCount(syllables(count))).toBeGreaterThanOrEqual(count);
  expect(keptCount(syllables(count))).toBeLessThan(count + 10);
});

test.each([
  ['half a second of syllables', syllables(50)],
  ['a fan that starts and stops', levels(300, () => -35)],
  ['an echo', levels(150, (at) => -20 - at / 4)],
  ['typing', levels(300, (at) => (at % 12 === 0 ? -25 : -42))],
  ['notes', syllables(300), 0.6],
])('%s goes', (_, sound, sameness) => {
  expect(keptCount(sound, sameness)).toBe(0);
});

test('a held note keeps its partials, and a gliding one does not', () => {
  const sameness = (stepHz) => {
    const partials = new Partials();
    const windowAt = (at) => Float32Array.from({ length: 512 }, (_, i) => Math.sin(((600 + stepHz * at) * i) / 2546));
    return [0, 1, 2, 3].map((at) => partials.compare(windowAt(at))).at(-1);
  };
  expect(sameness(0)).toBeGreaterThan(0.9);
  expect(sameness(30)).toBeLessThan(0.2);
});
