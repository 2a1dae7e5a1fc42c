import { ProgressParser } from '@hushcut/progress';
import { expect, test } from 'vitest';

test.each([
  ['out_time_ms=15000000\nspeed=3x\nprogress=continue', 25, 15],
  ['size=N/A time=00:00:30.00 bitrate=N/A speed=0.5x', 50, 60],
  ['out_time_us=-23220\nspeed=-0.1x\nprogress=continue', 0, undefined],
  ['out_time_us=0\nspeed=0x\nprogress=continue', 0, undefined],
  ['out_time_us=N/A\nspeed=N/A\nprogress=continue', undefined, undefined],
  ['out_time_us=90000000\nspeed=2x\nprogress=continue', 100, 0],
  ['out_time_us=59960000\nspeed=2x\nprogress=end', 100, 0],
  ['out_time_us=30000000\nspeed=2x\nprogress=end', 50, 0],
])('of 60 seconds, %j is %s percent with %s seconds left', async (text, percent, etaSeconds) => {
  const [update] = await new ProgressParser({ durationSeconds: 60 }).end(text).toArray();
  expect([update.percent, update.etaSeconds]).toEqual([percent, etaSeconds]);
});

test.each([0, -1, Number.NaN, Infinity, '60'])('refuses a duration of %o', (durationSeconds) => {
  expect(() => new ProgressParser({ durationSeconds })).toThrow(expect.objectContaining({ code: 'INVALID_OPTION' }));
});
