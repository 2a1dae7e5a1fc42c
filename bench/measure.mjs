import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { CACHE, loadFixture } from './fixture.mjs';

/** Runs each contender `runs` times. Gives, by name, its median and extreme times and its highest peak memory. */
export async function measure(workload, runs) {
  const contenders = [];
  for (const [name, contender] of Object.entries(workload.contenders)) {
    const spec = contender.fixture ?? workload.fixture;
    contenders.push({ name, contender, fixture: spec && (await loadFixture(spec)), samples: [] });
  }
  const folder = await mkdtemp(join(CACHE, 'output-'));
  try {
    for (const { name, contender, fixture } of contenders)
      await contender.prepare?.(fixture, join(folder, `${name}.mp4`));
    // In turn, so that a slow spell of the machine falls on all alike.
    for (let run = 1; run <= runs; run++) {
      for (const { name, contender, fixture, samples } of contenders) {
        if (contender.once && run > 1) continue;
        const output = join(folder, `${name}.mp4`);
        const started = performance.now();
        const result = await contender.run(fixture, output);
        const seconds = (performance.now() - started) / 1000;
        await contender.check?.(output, fixture);
        await rm(output, { force: true });
        samples.push({ peakBytes: result?.peakBytes, seconds });
        console.error(`${name}, run ${run} of ${runs}: ${seconds.toFixed(2)} s`);
      }
    }
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return Object.fromEntries(contenders.map(({ name, samples }) => [name, summarise(samples)]));
}

function summarise(samples) {
  const times = samples.map(({ seconds }) => seconds).sort((a, b) => a - b);
  const middle = (times.length - 1) / 2;
  return {
    seconds: (times[Math.floor(middle)] + times[Math.ceil(middle)]) / 2,
    runs: times.length,
    fastestSeconds: times[0],
    slowestSeconds: times.at(-1),
    peakBytes: Math.max(...samples.map(({ peakBytes }) => peakBytes)),
  };
}
