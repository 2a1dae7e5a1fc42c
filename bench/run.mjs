import { parseArgs } from 'node:util';
import { loadFixture } from './fixture.mjs';
import { measure } from './measure.mjs';
import { openMedia } from './media.mjs';
import { report } from './report.mjs';
import { WORKLOADS } from './workloads.mjs';

const USAGE = `Usage: npm run bench -- [options] [workload...]
  --runs N         how often each contender runs (default: 3)
  --cores N        estimate the times on N cores, in place of measuring them (Linux, with gcc)
  --media DIR      take the camera and speech from DIR: webcam.mp4, speech.mp4 and voices/ (default: generate them)
  --only A,B       run only these contenders, such as default,recipe
  --skip-slow      leave out the contenders that are too slow to repeat
  --quality        also compare every frame that hushcut writes with the source's
  --fixtures-only  generate the recordings, and print their paths
Workloads (default: all): ${Object.keys(WORKLOADS).join(', ')}`;

const OPTIONS = {
  runs: { type: 'string', default: '3' },
  cores: { type: 'string' },
  media: { type: 'string' },
  only: { type: 'string' },
  'skip-slow': { type: 'boolean' },
  quality: { type: 'boolean' },
  'fixtures-only': { type: 'boolean' },
};

/** The named workloads, each with only the chosen contenders. */
function select(names, only, skipsSlow) {
  const unknown = names.find((name) => !Object.hasOwn(WORKLOADS, name));
  if (unknown !== undefined) throw new Error(`There is no workload "${unknown}".`);
  const known = new Set(names.flatMap((name) => Object.keys(WORKLOADS[name].contenders)));
  const stranger = only?.find((name) => !known.has(name));
  if (stranger !== undefined) throw new Error(`"${stranger}" is not among the contenders: ${[...known].join(', ')}.`);
  const isChosen = ([name, { once }]) => (only?.includes(name) ?? true) && !(skipsSlow && once);
  return names.flatMap((name) => {
    const contenders = Object.entries(WORKLOADS[name].contenders).filter(isChosen);
    return contenders.length > 0 ? [{ ...WORKLOADS[name], name, contenders: Object.fromEntries(contenders) }] : [];
  });
}

async function readArguments() {
  try {
    const { values, positionals } = parseArgs({ allowPositionals: true, options: OPTIONS });
    for (const name of ['runs', 'cores']) {
      if (!/^[1-9]\d*$/.test(values[name] ?? '1')) throw new Error(`--${name} takes a whole number from 1.`);
    }
    const names = positionals.length > 0 ? positionals : Object.keys(WORKLOADS);
    return {
      workloads: select(names, values.only?.split(','), values['skip-slow']),
      runs: Number(values.runs),
      cores: values.cores && Number(values.cores),
      media: values.media === undefined ? undefined : await openMedia(values.media),
      checksQuality: values.quality,
      fixturesOnly: values['fixtures-only'],
    };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { workloads, fixturesOnly, ...settings } = await readArguments();
if (fixturesOnly) {
  for (const { fixture, contenders } of workloads) {
    const specs = new Set(Object.values(contenders).map((contender) => contender.fixture ?? fixture));
    for (const spec of specs) if (spec) console.log((await loadFixture(spec, settings.media)).path);
  }
} else {
  const measured = [];
  for (const workload of workloads) {
    console.error(`Workload: ${workload.name}`);
    measured.push({ ...workload, results: await measure(workload, settings) });
  }
  console.log(await report(measured, settings));
}
