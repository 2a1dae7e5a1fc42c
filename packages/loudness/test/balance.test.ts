import { checkFormat, fromFloats, toAmplitude } from '@hushcut/pcm';
import { expect, test } from 'vitest';
import { speaker } from '../../../test/support/microphones.js';
import { noise } from '../../../test/support/sound.js';
import { UNCUT } from '../src/gain.js';
import { BlockMeter, balanceGainsDb } from '../src/internal.js';

const FORMAT = checkFormat({ sampleRate: 8000, channels: 1, format: 'f32le' });

const host = speaker(1, (seconds) => seconds < 20 && seconds % 5 < 4);
const guest = speaker(2, (seconds) => seconds > 21);
const remark = speaker(2, (seconds) => seconds > 22 && seconds < 24);
const interrupter = speaker(2, (seconds) => seconds < 20);
const knock = (at) => (at > 180_000 && at < 181_600 ? 0.2 * noise(at, 3) : 0);
/** As heard across a room: 12 ms late, with two echoes. */
const far = (voice) => (at) => 0.9 * voice(at - 96) + 0.4 * voice(at - 500) + 0.2 * voice(at - 1300);

/** Each microphone is a list of `[voice, db]`. */
function gainsDb(...microphones) {
  const measured = microphones.map((heard, place) => {
    const sampleAt = (_, at) =>
      heard.reduce((sum, [voice, db]) => sum + toAmplitude(db) * voice(at), 1e-4 * noise(at, 9 + place));
    const meter = new BlockMeter(FORMAT, undefined);
    meter.add(fromFloats(Float32Array.from({ length: 30 * 8000 }, sampleAt), FORMAT));
    return meter.finish();
  });
  return balanceGainsDb(measured, UNCUT);
}

const hears = (voice, db) => [voice, db];

test('a microphone that hears only the host, and a knock, is not raised', () => {
  expect(gainsDb([hears(host, 0)], [hears(far(host), -20), hears(knock, -20)])).toEqual([0, 0]);
});

test('nor is one that stands between two speakers', () => {
  const [first, second, idle] = gainsDb(
    [hears(host, 0), hears(far(guest), -20)],
    [hears(guest, -6), hears(far(host), -22)],
    [hears(far(host), -15), hears(far(guest), -18)],
  );
  expect([first, idle]).toEqual([0, 0]);
  expect(Math.abs(second - 6)).toBeLessThan(2);
});

test.each([
  ['is no louder than the host on their own microphone', guest, -20],
  ['says little', remark, -28],
  ['only ever talks over the host', interrupter, -35],
])('a quiet guest who %s is raised', (_, voice, bleedDb) => {
  const [first, second] = gainsDb([hears(host, 0)], [hears(voice, -20), hears(far(host), bleedDb)]);
  expect(first).toBe(0);
  expect(Math.abs(second - 20)).toBeLessThan(2.5);
});
