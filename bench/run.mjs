import { parseArgs } from 'node:util';
import { loadFixture } from './fixture.mjs';
import { measure } from './measure.mjs';
import { report } from './report.mjs';
import { WORKLOADS } from './workloads.mjs';

const USAGE = `Usage: npm run bench -- [--runs N] [--fixtures-only] [workload...]
Workloads (default: all): ${Object.keys(WORKLOADS).join(', ')}`;

function readArguments() {
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { runs: { type: 'string', default: '3' }, 'fixtures-only': { type: 'boolean' } },
    });
    if (!/^[1-9]\d*$/.test(values.runs)) throw new Error(`--runs takes a whole number from 1, not "${values.runs}".`);
    const unknown = positionals.find((name) => !Object.hasOwn(WORKLOADS, name));
    if (unknown !== undefined) throw new Error(`There is no workload "${unknown}".`);
    const names = positionals.length > 0 ? positionals : Object.keys(WORKLOADS);
    return { names, runs: Number(values.runs), fixturesOnly: values['fixtures-only'] };
  } catch (error) {
    console.error(`${error.message}\n${USAGE}`);
    process.exit(2);
  }
}

const { names, runs, fixturesOnly } = readArguments();
if (fixturesOnly) {
  for (const { fixture, contenders } of names.map((name) => WORKLOADS[name])) {
    const specs = new Set(Object.values(contenders).map((contender) => contender.fixture ?? fixture));
    for (const spec of specs) if (spec) console.log((await loadFixture(spec)).path);
  }
} else {
  const measured = [];
  for (const name of names) {
    console.error(`Workload: ${name}`);
    measured.push({ name, targets: WORKLOADS[name].targets, results: await measure(WORKLOADS[name], runs) });
  }
  console.log(await report(measured));
}
