import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RetimedTrack } from '../src/retimed-track.js';

const RATE = 8000;
const wave = (seconds) => 0.5 * Math.sin(2 * Math.PI * 997 * seconds) + 0.2 * Math.sin(2 * Math.PI * 2503 * seconds);

/** Retimes what a recorder with this clock makes of the wave. */
function retime(clock, ownSeconds, packetSamples) {
  const eventSeconds = (own) => clock.rate * own + clock.stretches.findLast((s) => s.startSeconds <= own).offsetSeconds;
  const own = Float32Array.from({ length: ownSeconds * RATE }, (_, at) => wave(eventSeconds(at / RATE)));
  const track = new RetimedTrack({ sampleRate: RATE, channels: 1 }, clock);
  const blocks = [];
  for (let at = 0; at < own.length; at += packetSamples)
    blocks.push(...track.add(own.subarray(at, at + packetSamples)));
  return [...blocks, ...track.finish()].flatMap((block) => [...block]);
}

test('puts every sample in its place, at any drift, start and gap', () => {
  const samples = (min, max) => fc.integer({ min: min * RATE, max: max * RATE }).map((count) => count / RATE);
  const drift = fc.oneof(fc.constant(0), fc.integer({ min: -300, max: 300 }));
  const drawn = fc.tuple(drift, samples(-1, 1), samples(-1, 2), fc.integer({ min: 100, max: 5000 }));
  fc.assert(
    fc.property(drawn, ([millionths, start, gap, packetSamples]) => {
      const rate = 1 + millionths / 1e6;
      const stretches = [
        { startSeconds: 0, offsetSeconds: start },
        { startSeconds: 3, offsetSeconds: start + gap },
      ];
      const output = retime({ rate, stretches }, 5, packetSamples);
      expect(output.length).toBe(Math.round((5 * rate + start + gap) * RATE));
      const [stop, resume] = [Math.min(0, gap), gap].map((seconds) => 3 * rate + start + seconds);
      const errors = output.map((sample, at) => {
        const seconds = at / RATE;
        if ([start, stop, resume, output.length / RATE].some((edge) => Math.abs(seconds - edge) < 0.02)) return 0;
        const isMissed = seconds < start || (seconds > stop && seconds < resume);
        return Math.abs(sample - (isMissed ? 0 : wave(seconds)));
      });
      expect(errors.reduce((most, error) => Math.max(most, error))).toBeLessThan(0.002);
    }),
    { seed: 24, numRuns: 20 },
  );
});

test.each([0.5, 0.004, -0.3])('a jump of %d s is faded', (gap) => {
  const stretches = [
    { startSeconds: 0, offsetSeconds: 0 },
    { startSeconds: 1, offsetSeconds: gap },
  ];
  const track = new RetimedTrack({ sampleRate: RATE, channels: 2 }, { rate: 1, stretches });
  const blocks = [...track.add(new Float32Array(4 * RATE).fill(1)), ...track.finish()];
  const output = blocks.flatMap((block) => [...block]);
  const steps = output.slice(2).map((sample, at) => Math.abs(sample - output[at]));
  expect(steps.reduce((most, step) => Math.max(most, step))).toBeLessThan(0.02);
  expect(output.filter((sample) => sample === 0).length / 2 / RATE).toBeCloseTo(gap > 0.1 ? gap - 0.012 : 0, 2);
});
