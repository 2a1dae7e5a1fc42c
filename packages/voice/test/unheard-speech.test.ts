import { expect, test } from 'vitest';
import { NoiseFloor } from '../src/detector/noise-floor.js';
import { UnheardSpeechStage } from '../src/detector/unheard-speech.js';

const QUIET = Array(200).fill(-65);
const levels = (count, dbAt) => Array.from({ length: count }, (_, at) => dbAt(at));
const syllables = (count) => levels(count, (at) => -35 + 4 * Math.sin(at / 4));

/** How many are kept of moments, given in dB, that the network misses, and of the quiet around them. */
function keptCount(sound, { probability = 0.03, backgroundDb = -Infinity, ...changes } = {}) {
  const timbre = { sameness: 0.2, crestDb: 0.5, lowShare: 0.8, ...changes };
  const backgroundPower = 10 ** (backgroundDb / 10);
  const stage = new UnheardSpeechStage(0.35);
  const noise = new NoiseFloor();
  const moments = [...QUIET, ...sound, ...QUIET].map((db) => {
    noise.add(10 ** (db / 10));
    return {
      power: 10 ** (db / 10),
      noisePower: noise.power,
      backgroundPower,
      probability,
      isMissed: true,
      timbre,
      keep: false,
    };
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
  ['typing', levels(300, (at) => (at % 12 === 0 ? -25 : -42)), { crestDb: 3 }],
  ['notes', syllables(300), { sameness: 0.8 }],
  ['crackling', syllables(300), { crestDb: 2.5 }],
  ['chirping', syllables(300), { lowShare: 0.05 }],
  ['what has gone on between the phrases', syllables(300), { backgroundDb: -35, probability: 0.01 }],
])('%s goes', (_, sound, changes) => {
  expect(keptCount(sound, changes)).toBe(0);
});

test('a voice as soft as the background stays if the network has some doubt', () => {
  expect(keptCount(syllables(300), { backgroundDb: -35, probability: 0.15 })).toBeGreaterThanOrEqual(300);
});
