import { availableParallelism, cpus, machine, type } from 'node:os';
import { ffmpegVersion } from './ffmpeg.mjs';
import { describeMedia } from './media.mjs';

const ONE_DECIMAL_UNITS = new Set(['dB', '%']);

/** Markdown for a list of `{ name, targets, results }`: the machine, the targets, and the times behind them. */
export async function report(workloads, { media, cores }) {
  const targetRows = workloads.flatMap(({ name, targets, results }) =>
    targets.flatMap((target) => {
      // A contender that did not run has no figures, so what is worked out from them is no number.
      const value = Number(target.value(new Proxy(results, { get: (ran, contender) => ran[contender] ?? {} })));
      return Number.isNaN(value)
        ? []
        : [[name, target.label, ...judge({ ...target, ...(cores && target.estimated) }, value)]];
    }),
  );
  const timeRows = workloads.flatMap(({ name, results }) =>
    Object.entries(results).map(([contender, { runs, seconds, fastestSeconds, slowestSeconds }]) => [
      name,
      contender,
      runs,
      ...[seconds, fastestSeconds, slowestSeconds].map((time) => `${time.toFixed(2)} s`),
    ]),
  );
  return [
    `${cpus()[0]?.model.trim() ?? 'Unknown CPU'}, ${availableParallelism()} cores, ${type()} ${machine()}; ` +
      `Node ${process.versions.node}; ffmpeg ${await ffmpegVersion()}.\n` +
      (cores ? `Every time is an estimate for ${cores} cores. ` : '') +
      `Times are medians; memory is the highest peak.\n${describeMedia(media)}`,
    table(['Workload', 'Measure', 'Result', 'Target', 'Met'], targetRows),
    table(['Workload', 'Contender', 'Runs', 'Median', 'Fastest', 'Slowest'], timeRows),
  ].join('\n\n');
}

function judge({ unit, atLeast, atMost }, value) {
  const suffix = unit ? ` ${unit}` : '×';
  const result = value.toFixed(unit ? (ONE_DECIMAL_UNITS.has(unit) ? 1 : 0) : 2) + suffix;
  if (atLeast !== undefined) return [result, `at least ${atLeast}${suffix}`, value >= atLeast ? 'yes' : '**no**'];
  if (atMost !== undefined) return [result, `at most ${atMost}${suffix}`, value <= atMost ? 'yes' : '**no**'];
  return [result, '', ''];
}

function table(heading, rows) {
  return [heading, heading.map(() => '---'), ...rows].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
