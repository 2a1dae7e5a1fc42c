import { once } from 'node:events';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg } from '../../../test/support/ffmpeg.js';

const QUARTER = 'out_time_us=15000000\nspeed=3x\nprogress=continue\n';
const input = `${QUARTER}out_time_us=60000000\nspeed=3x\nprogress=end\n`;
const linesOf = (text) => text.split('\n').map((line) => JSON.parse(line));

test("prints ffmpeg's progress as JSON lines when there is no terminal", async () => {
  const run = await ffmpeg('-f lavfi -i testsrc2=64x48:r=25:d=2 -progress - -f null -'.split(' '));
  const { exitCode, stdout, stderr } = await hushcut(['progress', '--duration', 2], { input: run.stdout });
  expect({ exitCode, stderr }).toEqual({ exitCode: 0, stderr: '' });
  expect(linesOf(stdout).at(-1)).toMatchObject({ state: 'end', frame: 50, percent: 100, etaSeconds: 0 });
});

test('draws a bar on a terminal, and leaves the last one there', async () => {
  const { stdout, stderr } = await hushcut(['progress', '-d', '1:00'], { input, terminal: ['stdout', 'stderr'] });
  expect(stdout).toBe('');
  expect(stderr).toMatch(/\[#+-+\] +25% +0:15 \/ 1:00 +ETA 0:15.*\[#+\] 100% +1:00 \/ 1:00 +ETA 0:00$/s);
});

test('--json draws no bar, even on a terminal', async () => {
  const { stdout, stderr } = await hushcut(['progress', '--json'], { input, terminal: ['stdout', 'stderr'] });
  expect(stderr).toBe('');
  expect(linesOf(stdout).map((update) => update.outTimeSeconds)).toEqual([15, 60]);
});

test('prints each update as it comes, and reads on after its own reader has left', async () => {
  const run = hushcut(['progress'], { buffer: false });
  run.stdin.write(QUARTER);
  await once(run.stdout, 'data');
  run.stdout.destroy();
  run.stdin.end(input.repeat(3));
  expect((await run).exitCode).toBe(0);
});

test('stops on SIGINT while it waits for ffmpeg', async () => {
  const run = hushcut(['progress']);
  run.stdin.write(QUARTER);
  await once(run.stdout, 'data');
  run.kill('SIGINT');
  expect((await run).exitCode).toBe(130);
});

test.each([
  [[], { input: 'No such file\n' }, 1, /no progress.*-progress -/s],
  [[], { terminal: ['stdin'] }, 2, /stdin, which is a terminal/],
  [['--duration', '0'], { input: '' }, 2, /above 0/],
])('%j with %j exits with %i', async (args, options, exitCode, message) => {
  expect(await hushcut(['progress', ...args], options)).toMatchObject({
    exitCode,
    stderr: expect.stringMatching(message),
  });
});
