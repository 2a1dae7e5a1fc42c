// What a dissolve of 0.2 s costs: node bench/dissolve.mjs COMMAND.js RECORDING...
// Cuts each recording with and without, in turn. Prints the ratios of the best times, by the clock and of the CPU.
import { mkdtempSync, readFileSync, rmSync, statSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, extname, join } from 'node:path';
import { execaSync } from 'execa';

const ROUNDS = 3;
const [command, ...recordings] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'hushcut-dissolve-'));

/** Of the children that have ended, in Linux's ticks. */
function childTicks() {
  const fields = readFileSync('/proc/self/stat', 'utf8').split(') ')[1].split(' ');
  return Number(fields[13]) + Number(fields[14]);
}

function cut(input, flags) {
  const output = join(folder, `cut${extname(input)}`);
  const [startMs, startTicks] = [performance.now(), childTicks()];
  const { stdout } = execaSync('node', [command, input, '-o', output, '-y', '--json', ...flags]);
  const spent = { ms: performance.now() - startMs, ticks: childTicks() - startTicks, bytes: statSync(output).size };
  return { ...JSON.parse(stdout), ...spent };
}

const rows = {};
for (const input of recordings) {
  const rounds = Array.from({ length: ROUNDS }, () => [cut(input, []), cut(input, ['--dissolve', '0.2'])]);
  const best = (side, key) => Math.min(...rounds.map((round) => round[side][key]));
  const ratio = (key) => Number((best(1, key) / best(0, key)).toFixed(2));
  const [plain, dissolved] = rounds[0];
  rows[basename(input)] = {
    cuts: plain.cutCount,
    seconds: Number((best(0, 'ms') / 1000).toFixed(1)),
    clock: ratio('ms'),
    cpu: ratio('ticks'),
    size: ratio('bytes'),
    encoded: `${plain.encodedFrames}, ${dissolved.encodedFrames} of ${plain.encodedFrames + plain.copiedFrames}`,
  };
}
console.table(rows);
rmSync(folder, { recursive: true });
