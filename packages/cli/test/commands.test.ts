import { execa } from 'execa';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpegPath, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { longTest } from '../../../test/support/tiers.js';

const path = scratchFolder();
const cwd = path();
const recording = await makeRecording(path('speech.mp4'));
await makeRecording(path('tracks.mkv'), {
  seconds: 6,
  audio: [{ sound: [[1, 2]] }, { sound: [[4, 5]], sampleRate: 44100 }],
  outputArgs: ['-metadata:s:a:1', 'title=Guest\x1b[2J', '-metadata:s:a:1', 'language=deu'],
});

const run = (line, options = {}) => hushcut(line.split(' '), { cwd, ...options });
const runFfmpeg = (line, options = {}) => execa(ffmpegPath, ['-v', 'error', ...line.split(' ')], { cwd, ...options });
const BINARY = { encoding: 'buffer' };

/** Each edge is within a frame and a detection window of where it should be. */
function expectKept(json, spans) {
  const { version, keep } = JSON.parse(json);
  expect([version, keep.length]).toEqual([1, spans.length]);
  for (const [index, edge] of keep.flatMap(({ start, end }) => [start, end]).entries()) {
    expect(Math.abs(edge - spans.flat()[index])).toBeLessThan(1 / 30 + 0.011);
  }
}

test('cuts a file to a file, and sums up on stderr', async () => {
  const { exitCode, stdout, stderr } = await run('speech.mp4 -o short.mp4');
  expect(stderr).toMatch(/^4 cuts: 8\.0 s -> 5\.\d s, [23]\.\d s saved \(3\d%\)\. Wrote short\.mp4$/m);
  expect(stderr).not.toMatch(/\r|frames copied/);
  expect({ exitCode, stdout }).toEqual({ exitCode: 0, stdout: '' });
  expectRightCut(recording, await inspect(path('short.mp4')));
});

test('pipes raw NUT to ffmpeg', async () => {
  const cutter = run('-i speech.mp4', BINARY);
  await cutter.pipe(runFfmpeg('-f nut -i pipe: -map 0 -c:v libx264 -c:a aac piped.mp4'));
  expect((await cutter).exitCode).toBe(0);
  expectRightCut(recording, await inspect(path('piped.mp4')));
});

test('reads NUT from stdin', async () => {
  const source = runFfmpeg('-i speech.mp4 -c:v rawvideo -c:a pcm_s16le -f nut -', BINARY);
  const { exitCode, stderr } = await source.pipe(run('-i - -o short.mkv'));
  expect(exitCode, stderr).toBe(0);
  expectRightCut(recording, await inspect(path('short.mkv')));
});

test('detects in headerless PCM from stdin', async () => {
  const source = runFfmpeg('-i speech.mp4 -f s16le -ar 48000 -ac 2 -', BINARY);
  const { exitCode, stdout, stderr } = await source.pipe(run('detect -i - --raw --sample-rate 48000 --channels 2'));
  expect(exitCode, stderr).toBe(0);
  expectKept(
    stdout,
    recording.audio[0].sound.map(([start, end]) => [start - 0.1, end + 0.1]),
  );
});

test.each([
  ['tracks.mkv', '0.9-2.1 3.9-5.1'],
  ['-a 0 tracks.mkv', '0.9-2.1'],
  ['-a 1 tracks.mkv', '3.9-5.1'],
  ['--merge-audio 1 tracks.mkv', '3.9-5.1'],
  ['--merge-audio tracks.mkv', '0.9-2.1 3.9-5.1'],
  ['--input=tracks.mkv --merge-audio 0 1 -n -40 dB -d 0,3', '0.9-2.1 3.9-5.1'],
  ['-a0 tracks.mkv --margin 200ms,0.5', '0.8-2.5'],
  ['-a0 tracks.mkv -d 1500ms', '0-2.1'],
])('"detect %s" keeps %s', async (line, spans) => {
  const { exitCode, stdout, stderr } = await run(`detect ${line}`);
  expect(exitCode, stderr).toBe(0);
  expectKept(
    stdout,
    spans.split(' ').map((span) => span.split('-').map(Number)),
  );
});

test('-l lists the streams with their track numbers', async () => {
  const { exitCode, stdout } = await run('-l -i tracks.mkv', { terminal: ['stdout'] });
  expect(stdout.split('\n')).toEqual([
    '0  video         h264, 64x32, 30 fps, yuv420p',
    expect.stringMatching(/^1 {2}audio \(-a 0\) {2}pcm_s16le, 48000 Hz/),
    expect.stringMatching(/^2 {2}audio \(-a 1\) {2}pcm_s16le, 44100 Hz.*deu, "Guest\\x1b\[2J"$/),
  ]);
  expect(exitCode).toBe(0);
});

test('options after -- reach the encoder, and -q says nothing', async () => {
  const result = await run('speech.mp4 -q -o other.mkv -- -c:v mpeg4 -c:a flac', { terminal: ['stderr'] });
  expect(result).toMatchObject({ exitCode: 0, stderr: '' });
  expect((await ffprobe(path('other.mkv'))).streams.map((stream) => stream.codec_name)).toEqual(['mpeg4', 'flac']);
});

longTest("-v names the route, and -vv adds ffmpeg's commands", async () => {
  const verbose = await run('speech.mp4 -v --reencode -o v.mp4');
  expect(verbose.stderr).toMatch(/encode.*\b0 frames copied/s);
  expect(verbose.stderr).not.toContain('-f nut');
  expect((await run('speech.mp4 -vv -o vv.mp4')).stderr).toContain('-f nut');
});

test('a terminal gets a progress bar, which is erased before the summary', async () => {
  const { stderr } = await run('speech.mp4 -o bar.mp4', { terminal: ['stderr'] });
  const draws = stderr.split('\r\x1b[K');
  expect(draws.at(-2)).toMatch(/^\[[#-]+\] +\d+% {2}0:0\d \/ 0:08/);
  expect(draws.at(-1)).toMatch(/^4 cuts/);
});

test('-f writes to a terminal', async () => {
  const { exitCode, stdout } = await run('speech.mp4 -f', { terminal: ['stdout'], encoding: 'latin1' });
  expect([exitCode, stdout.slice(0, 24)]).toEqual([0, 'nut/multimedia container']);
});
