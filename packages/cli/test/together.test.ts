import { mkdirSync, readdirSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness, record, speaker, WHOLE_BAND } from '../../../test/support/microphones.js';
import { longTest } from '../../../test/support/tiers.js';

const path = scratchFolder();
const batch = (...args) => hushcut(['batch', 'host.wav', ...args], { cwd: path() });

beforeAll(async () => {
  const [host, guest] = [speaker(1, (seconds) => seconds % 10 < 4), speaker(2, (seconds) => seconds % 10 > 6)];
  await record(
    path('host.wav'),
    [
      [host, 1],
      [guest, 0.1],
    ],
    { seconds: 30 },
  );
  await record(
    path('guest.wav'),
    [
      [host, 0.1],
      [guest, 1],
    ],
    { fromSeconds: 1.5, seconds: 28.5 },
  );
  await record(path('other.wav'), [[speaker(3, () => true), 1]], { seconds: 30 });
});

test('--align reports the offset, and a second run skips the files', async () => {
  const args = ['guest.wav', '--align', '--loudness', '-20', '--out-dir', 'aligned'];
  const { stderr, exitCode } = await batch(...args);
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('guest.wav (began 1.500 s later)')]);
  expect((await measureLoudness(path('aligned/guest.wav'), { filter: WHOLE_BAND })).lufs).toBeCloseTo(-20, 0);
  expect((await batch(...args)).stderr).toBe('2 skipped');
});

longTest('--mix gives one file, and says when each began', async () => {
  const run = (...args) => hushcut(['host.wav', 'guest.wav', ...args], { cwd: path() });
  const { stderr, exitCode } = await run('--mix', '--align', '-o', 'mix.wav');
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/^guest.wav: began 1.500 s later\n3 cuts: 30.0 s/m)]);
  expect((await run('--mix', '--offset', 'guest.wav=1.5', '-o', 'offset.wav')).stderr).toBe(
    stderr.replace('mix.', 'offset.'),
  );
  expect((await run('-o', 'no.wav')).stderr).toMatch(/--join.*--mix.*hushcut batch/s);
  expect((await run('--align', '-o', 'no.wav')).stderr).toContain('Add --mix');
});

longTest('--join gives one file, and detect one timeline of parts or of tracks', async () => {
  const run = (...args) => hushcut(args, { cwd: path() });
  const { stderr, exitCode } = await run('host.wav', 'guest.wav', '--join', '-o', 'whole.wav');
  expect([exitCode, stderr]).toEqual([0, expect.stringMatching(/ cuts: 58.5 s/)]);
  for (const flag of ['--join', '--align']) {
    const { stdout } = await run('detect', 'host.wav', 'guest.wav', flag, '--format', 'fcpxml');
    expect(stdout.match(/<asset [^>]*name="\w+/g)).toHaveLength(2);
  }
  const refused = await run('detect', 'host.wav', 'guest.wav', '--align', '-o', 'episode.edl');
  expect([refused.exitCode, refused.stderr]).toEqual([2, expect.stringContaining('in place of edl')]);
});

longTest('paths are told as they were typed', async () => {
  mkdirSync(path('below'));
  const run = (...args) =>
    hushcut(['batch', '../host.wav', ...args, '--align', '--out-dir', 'out'], { cwd: path('below') });
  expect((await run('../other.wav')).stderr).toMatch(/^hushcut: \.\.\/other\.wav shares no sound/m);
  const { stderr } = await run('../guest.wav');
  expect(stderr).toContain('../guest.wav (began 1.500 s later)');
  expect(stderr).not.toContain(path());
});

longTest('sound that is cut from another track is told, with the command that keeps it', async () => {
  const inputs = ['host.wav', 'other.wav'].flatMap((name) => ['-i', path(name)]);
  await ffmpeg([...inputs, '-map', 0, '-map', 1, '-c', 'copy', path('two.mka')]);
  const { stderr, exitCode } = await hushcut(['two.mka', '-ya0', '-o', 'cut.mka'], { cwd: path() });
  expect([exitCode, stderr]).toEqual([0, expect.stringContaining('\n  hushcut two.mka -o cut.mka -y\n')]);
});

longTest('--offset gives it by hand', async () => {
  const { stdout } = await batch('guest.wav', '--offset', 'guest.wav=0:01.5', '--out-dir', 'given', '--json');
  const [host, guest] = JSON.parse(stdout);
  expect(guest).toMatchObject({ status: 'done', offsetSeconds: 1.5, outputSeconds: host.outputSeconds });
});

longTest('a span beyond the end of all the files warns, once', async () => {
  const { stderr, exitCode } = await batch('guest.wav', '--together', '--cut', '100-110', '--out-dir', 'beyond');
  expect([exitCode, stderr.match(/beyond the end of the files/g)?.length]).toEqual([0, 1]);
});

longTest('a failure is told once, with the flag that helps', async () => {
  const { stderr, exitCode } = await batch('other.wav', '--align', '--out-dir', 'failed');
  expect([exitCode, stderr.match(/shares no sound/g).length, readdirSync(path('failed'))]).toEqual([1, 1, []]);
  expect(stderr).toContain('--offset');
});

longTest.each([
  [['--together', '--redis', 'redis://unused', '--root', '.'], /'--together' cannot be used with option '--redis/],
  [['--offset', 'nobody.wav=1'], /--offset names nobody.wav/],
  [['--offset', '1.5'], /Give FILE=TIME/],
])('refuses %j', async (flags, message) => {
  const { stderr, exitCode } = await batch('guest.wav', '--out-dir', 'refused', ...flags);
  expect([exitCode, stderr]).toEqual([2, expect.stringMatching(message)]);
});
