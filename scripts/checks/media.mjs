// What ffmpeg itself says about a file, for checks to compare hushcut's output with.
import assert from 'node:assert/strict';
import { execa } from 'execa';

async function listen(file, filter) {
  const args = ['-nostdin', '-nostats', '-xerror', '-i', file, '-af', filter, '-f', 'null', '-'];
  return (await execa('ffmpeg', args)).stderr;
}

export const meanVolumeDb = async (file) => Number(/mean_volume: (\S+)/.exec(await listen(file, 'volumedetect'))[1]);

/** Fails unless all of the file decodes. */
export async function playedSeconds(file) {
  const samples = [...(await listen(file, 'aresample=8000,astats')).matchAll(/Number of samples: (\d+)/g)].at(-1);
  return samples[1] / 8000;
}

/** Each silence of half a second or more below -50 dB, as `[startSeconds, endSeconds]`. */
export async function findPauses(file) {
  const log = await listen(file, 'silencedetect=noise=-50dB:duration=0.5');
  return [...log.matchAll(/silence_start: (\S+).*?silence_end: (\S+)/gs)].map((match) => match.slice(1).map(Number));
}

async function streamSeconds(file) {
  const { stdout } = await execa('ffprobe', ['-v', 'error', '-show_entries', 'stream=duration', '-of', 'json', file]);
  return JSON.parse(stdout).streams.map(({ duration }) => Number(duration));
}

export function assertNear(actual, expected, tolerance, what) {
  assert.ok(Math.abs(actual - expected) <= tolerance, `${what} is ${actual}, not ${expected} ± ${tolerance}`);
}

/** The output has every stream of the input, no pause, and the length of the input's sound plus the margins. */
export async function assertPausesRemoved(input, output) {
  const [pauses, before, after] = await Promise.all([findPauses(input), streamSeconds(input), streamSeconds(output)]);
  assert.deepEqual(await findPauses(output), [], `${output} still has pauses`);
  assert.equal(after.length, before.length, `${output} lost a stream`);
  const soundSeconds = pauses.reduce((seconds, [start, end]) => seconds - (end - start), before[0]);
  const marginSeconds = 0.2 * (pauses.length - 1);
  for (const seconds of after) assertNear(seconds, soundSeconds + marginSeconds, 0.4, `The length of ${output}`);
}
