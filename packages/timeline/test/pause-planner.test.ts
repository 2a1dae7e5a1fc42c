import { LevelMeter, SilenceTracker } from '@hushcut/silence';
import { expect, test } from 'vitest';
import { PausePlanner, toSeconds } from '../src/index.js';

const margins = { marginBeforeSeconds: 0.1, marginAfterSeconds: 0.2 };
const inSeconds = (decisions) => decisions.map(({ untilFlicks, speed }) => [toSeconds(untilFlicks), speed]);

test.each([8000, 44100, 48000, 11111])("takes a tracker's events at %i Hz", (sampleRate) => {
  const pcm = new Int16Array(4 * sampleRate).fill(8000).fill(0, sampleRate, 3 * sampleRate);
  const levels = new LevelMeter({ sampleRate, channels: 1 }).measure(new Uint8Array(pcm.buffer));
  const [tracker, planner] = [new SilenceTracker({ sampleRate }), new PausePlanner(margins)];
  const decisions = [...planner.advance(tracker.advance(levels)), ...planner.finish(tracker.finish())];
  expect(inSeconds(decisions)).toEqual([
    [1.2, 1],
    [2.9, 0],
    [4.2, 1],
    [Infinity, 1],
  ]);
});
