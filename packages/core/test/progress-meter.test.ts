import { afterEach, expect, test, vi } from 'vitest';
import { ProgressMeter } from '../src/run/progress-meter.js';

afterEach(() => vi.useRealTimers());

test('the time left owes nothing to a first pass or to starting up', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'setTimeout', 'performance'] });
  const updates = [];
  const meter = new ProgressMeter(600, (update) => updates.push(update));
  /** A pass that stands still for 2 s, and then does 20 s of the input in each second. */
  async function run(watcher, milliseconds) {
    const startMs = performance.now();
    const pass = new Promise((resolve) => setTimeout(resolve, milliseconds));
    const watched = watcher.watch(pass, () => Math.max(0, (performance.now() - startMs - 2000) / 50));
    await vi.advanceTimersByTimeAsync(milliseconds);
    await watched;
    return updates.splice(0);
  }

  expect((await run(meter.prelude(), 17_100)).at(-1)).toMatchObject({ percent: 0, firstPass: { percent: 50 } });
  const estimates = (await run(meter, 5000)).filter(({ etaSeconds }) => etaSeconds !== undefined);
  expect(estimates.length).toBeGreaterThan(5);
  for (const { etaSeconds, processedSeconds } of estimates)
    expect(etaSeconds).toBeCloseTo((600 - processedSeconds) / 20);
});
