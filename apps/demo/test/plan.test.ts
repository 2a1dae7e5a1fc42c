import { detectSilence } from '@hushcut/core';
import { openVideo } from '@hushcut/frames';
import { expect, test } from 'vitest';
import { planCuts } from '../src/page/plan.js';

const input = 'examples/talk.mp4';
const DEFAULTS = {
  thresholdDb: -50,
  minSilenceSeconds: 0.5,
  marginBeforeSeconds: 0.1,
  marginAfterSeconds: 0.1,
  keep: [],
  cut: [],
};

test.each([
  {},
  { thresholdDb: 'auto' },
  { thresholdDb: -30, minSilenceSeconds: 0.2, marginBeforeSeconds: 0, marginAfterSeconds: 0.25 },
  { silentSpeed: 3, minSoundSeconds: 0.2 },
  { keep: [{ start: 5, end: 7.013 }], cut: [{ start: 13.5, end: 14.21 }] },
])('the preview has the cuts of the library at %j', async (changes) => {
  const settings = { ...DEFAULTS, ...changes };
  const levels = [];
  const found = await detectSilence({ input, ...settings, onLevels: (db) => levels.push(...db) });
  const video = await openVideo(input);
  const measured = { levels: Float32Array.from(levels), frameSeconds: Float64Array.from(video.timestamps()) };
  await video.close();

  const plan = planCuts(
    { ...measured, frameRate: video.info.frameRate, durationSeconds: found.inputSeconds },
    settings,
  );
  const near = ({ start, end, speed }) => ({ speed, start: expect.closeTo(start, 5), end: expect.closeTo(end, 5) });
  expect(plan.cutList.keep).toEqual(found.cutList.keep.map(near));
  expect(plan.pauses.length).toBe(found.cutCount);
  expect(found.cutCount).toBeGreaterThan(5);
});
