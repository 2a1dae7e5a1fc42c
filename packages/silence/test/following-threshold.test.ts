import { FollowingThreshold } from '@hushcut/silence';
import { expect, test } from 'vitest';

const steady = (seconds, db) => Array(Math.round(100 * seconds)).fill(db);
/** Four syllables a second with dips of 15 dB between them, and a breath in place of every seventh. */
const speech = (seconds, db) => steady(seconds, db).map((_, at) => (at % 25 < 15 && at % 175 < 135 ? db : db - 15));
const clicks = (seconds, db) => steady(seconds, db).map((_, at) => db - 2 * (at % 15));

/** The share of each part that is judged to be sound. */
function keptShares(...parts) {
  const threshold = new FollowingThreshold();
  const verdicts = [...parts.flat().flatMap((db) => threshold.add(db)), ...threshold.finish()];
  return parts.map(({ length }) => verdicts.splice(0, length).filter(Boolean).length / length);
}

test.each([
  ['usual speech, with room tone just under -50 dB', [steady(20, -52), speech(3, -18), steady(2, -52)], [0, 1, 0]],
  ['quiet speech', [steady(20, -88), speech(3, -55), steady(2, -88)], [0, 1, 0]],
  ['a lone quiet word, long before the rest', [speech(0.25, -55), steady(15, -88), speech(3, -55)], [1, 0, 1]],
  ['a rustle before usual speech', [speech(0.5, -55), steady(3, -80), speech(3, -18)], [0, 0, 1]],
  ['faint sound in a pause', [speech(3, -18), speech(4, -55), speech(3, -18)], [1, 0, 1]],
  ['faint talk that goes on', [speech(3, -18), speech(8, -55), speech(3, -18)], [1, 1, 1]],
  ['faint typing that goes on', [speech(3, -18), clicks(20, -52), speech(3, -18)], [1, 0, 1]],
  ['a cough amid quiet speech', [speech(3, -55), speech(0.25, -15), speech(1, -55)], [1, 1, 1]],
])('judges %s', (_, parts, shares) => {
  expect(keptShares(...parts)).toEqual(shares);
});

test('no verdict is more than ten seconds late, nor much over one in a plain pause', () => {
  const lateness = (levels) => {
    const threshold = new FollowingThreshold();
    return levels.length - levels.flatMap((db) => threshold.add(db)).length;
  };
  expect(lateness([...speech(0.25, -55), ...steady(30, -80)])).toBe(1000);
  expect(lateness([...speech(3, -18), ...steady(5, -60)])).toBeLessThan(120);
});
