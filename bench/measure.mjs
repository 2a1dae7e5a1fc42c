import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { estimate } from './cores.mjs';
import { CACHE, loadFixture } from './fixture.mjs';

async function timed(work) {
  const started = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - started) / 1000 };
}

/** Runs each contender `runs` times. Gives, by name, its median and extreme times, peak memory and other figures. */
export async function measure(workload, { runs, media, checksQuality, cores }) {
  const contenders = [];
  for (const [name, contender] of Object.entries(workload.contenders)) {
    const spec = contender.fixture ?? workload.fixture;
    contenders.push({ name, contender, fixture: spec && (await loadFixture(spec, media)), samples: [] });
  }
  await mkdir(CACHE, { recursive: true });
  const folder = await mkdtemp(join(CACHE, 'output-'));
  const outputOf = (name, fixture) => join(folder, `${name}.${fixture?.extension ?? 'mp4'}`);
  try {
    for (const { name, contender, fixture } of contenders) await contender.prepare?.(fixture, outputOf(name, fixture));
    // In turn, so that a slow spell of the machine falls on all alike.
    for (let run = 1; run <= runs; run++) {
      for (const { name, contender, fixture, samples } of contenders) {
        if (contender.once && run > 1) continue;
        const output = outputOf(name, fixture);
        const work = () => contender.run(fixture, output);
        const { result, seconds } = await (cores ? estimate(cores, work) : timed(work));
        await contender.check?.(output, fixture);
        const figures = run === 1 ? await contender.inspect?.(output, fixture, checksQuality) : undefined;
        await rm(output, { force: true });
        samples.push({ ...figures, peakBytes: result?.peakBytes, encodedShare: result?.encodedShare, seconds });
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
    ...samples[0],
    seconds: (times[Math.floor(middle)] + times[Math.ceil(middle)]) / 2,
    runs: times.length,
    fastestSeconds: times[0],
    slowestSeconds: times.at(-1),
    peakBytes: Math.max(...samples.map(({ peakBytes }) => peakBytes)),
  };
}
