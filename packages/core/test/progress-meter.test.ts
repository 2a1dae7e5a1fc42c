import { afterEach, expect, test, vi } from 'vitest';
import { ProgressMeter } from '../src/job/progress-meter.js';

afterEach(() => vi.useRealTimers());

test('the share covers every pass, and the time left owes nothing to a first one or to starting up', async () => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'setTimeout', 'performance'] });
  const updates = [];
  const meter = new ProgressMeter(600, (update) => updates.push(update));
  meter.passes = ['measure', 'write'];
  /** A pass that stands still for 2 s, and then does 20 s of the input in each second. */
  async function run(name, milliseconds) {
    const startMs = performance.now();
    const pass = new Promise((resolve) => setTimeout(resolve, milliseconds));
    const watched = meter.watch(name, pass, () => Math.max(0, (performance.now() - startMs - 2000) / 50));
    await vi.advanceTimersByTimeAsync(milliseconds);
    await watched;
    return updates.splice(0);
  }

  const measured = (await run('measure', 17_100)).at(-1);
  expect(measured).toMatchObject({ processedSeconds: 0, percent: 12.5, firstPass: { percent: 50 } });
  const written = await run('write', 5100);
  expect([written[0].percent, written.at(-1).percent]).toEqual([25, 32.5]);
  const estimates = written.filter(({ etaSeconds }) => etaSeconds !== undefined);
  expect(estimates.length).toBeGreaterThan(5);
  for (const { etaSeconds, processedSeconds } of estimates)
    expect(etaSeconds).toBeCloseTo((600 - processedSeconds) / 20);
});
