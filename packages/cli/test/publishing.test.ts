import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { longTest } from '../../../test/support/tiers.js';

const path = scratchFolder();
const run = (...args) => hushcut(args, { cwd: path() });
const read = (name) => readFileSync(path(name), 'utf8');
/** 8 s of talk, of which 6 s are left. */
const CUTS = ['--cuts', 'cuts.csv'];

beforeAll(async () => {
  mkdirSync(path('show'));
  await makeRecording(path('talk.wav'), { video: [] });
  await ffmpeg(['-f', 'lavfi', '-i', 'sine=440:d=2', path('show/tune.flac')]);
  writeFileSync(path('cuts.csv'), '0,2\n4,8\n');
  writeFileSync(path('talk.txt'), 'About this\n\n0:00 One\n0:06 - Two\n');
  writeFileSync(path('talk.srt'), '1\n00:00:06,000 --> 00:00:07,000\nHello\n');
  writeFileSync(path('show/settings.json'), '{ "version": 1, "speed": 2, "intro": "tune.flac" }');
});

test('a batch takes endings for its chapters, and a settings file its paths from its own folder', async () => {
  const chapters = ['--chapters', 'txt', '--chapters-out', '.list.txt'];
  const args = ['batch', 'talk.wav', ...CUTS, ...chapters, '--settings', 'show/settings.json', '--out-dir', 'out'];
  expect((await run(...args)).exitCode).toBe(0);
  const { format, chapters: written } = await ffprobe(path('out/talk.wav'));
  expect([format.duration, ...written.map(({ start_time }) => start_time)].map(Number)).toEqual([5, 0, 4]);
  expect(read('out/talk.list.txt')).toBe('0:00 One\n0:04 Two\n');
});

longTest('detect saves the chapters, and a list by which subtitles follow the speed and the intro', async () => {
  const chapters = ['--chapters', 'talk.txt', '--chapters-out', 'new.txt'];
  const { stderr } = await run(
    'detect',
    'talk.wav',
    ...CUTS,
    ...chapters,
    '--settings',
    'show/settings.json',
    '-o',
    'saved.json',
  );
  expect([stderr, read('new.txt')]).toEqual([expect.stringContaining('8.0 s -> 5.0 s'), '0:00 One\n0:04 Two\n']);
  expect((await run('talk.srt', '--cuts', 'saved.json')).stdout).toContain('00:00:04,000 --> 00:00:04,500');
});

longTest.each([
  [['talk.wav', '--chapters', 'talk.txt', '--chapters-out', 'talk.txt', '-y', '-o', 'no.wav'], /talk.txt is .*input/],
  [['talk.wav', '--chapters', 'cuts.csv', '-o', 'no.wav'], /cuts.csv: there is no chapter/],
  [['talk.wav', '--speed', '10', '-o', 'no.wav'], /from 0.5 to 3/],
  [['batch', 'talk.wav', '--chapters-out', 'a/b.txt', '--out-dir', 'no'], /--chapters-out .txt/],
  [['ui', 'talk.wav', '--no-open', '--chapters-out', 'new.txt'], /no use for --chapters-out/],
])('refuses %j', async (args, message) => {
  expect(await run(...args)).toMatchObject({ failed: true, stderr: expect.stringMatching(message) });
});

test('a dissolve reaches a batch from a settings file, and a timeline from its flag', async () => {
  await makeRecording(path('camera.mov'), { videoArgs: ['-c:v', 'mjpeg'] });
  writeFileSync(path('smooth.json'), '{ "version": 1, "dissolveSeconds": 0.2 }');
  await run('batch', 'camera.mov', ...CUTS, '--settings', 'smooth.json', '--out-dir', 'smooth');
  // A blend's number reads as that of the picture which has the greater share.
  const { numbers } = (await inspect(path('smooth/camera.mov'))).video[0];
  expect(numbers.slice(59, 67)).toEqual([59, 60, 61, 62, 123, 124, 125, 126]);
  const timeline = await run('detect', 'camera.mov', ...CUTS, '--dissolve', '200ms', '--format', 'edl');
  expect(`${timeline.stdout}`).toMatch(/^002 +AX +V +D +006 /m);
});
