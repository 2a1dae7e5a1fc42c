// With the real engine, and a model that is fetched as users fetch it. The speech is synthetic, by espeak-ng.
import { copyFileSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { readTranscript } from '@hushcut/words';
import { execa } from 'execa';
import { beforeAll, expect, test, vi } from 'vitest';
import { hushcut } from '../support/cli.js';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';

const path = scratchFolder();
const read = (name) => readFileSync(path(name), 'utf8');
const plain = (text) =>
  text
    .toLowerCase()
    .match(/\p{L}+/gu)
    .join(' ');
const wordsIn = (name) => readTranscript(read(name)).words;
const textOf = (words) => plain(words.map(({ text }) => text).join(' '));
const env = (cache = 'cache') => ({ HUSHCUT_MODELS: path('models'), XDG_CACHE_HOME: path(cache) });
const start = (line, options) =>
  hushcut([...line.split(' '), '--model', 'base'], { cwd: path(), env: env(), ...options });

async function run(line, options) {
  const result = await start(line, options);
  expect(result.exitCode, result.stderr).toBe(0);
  return result;
}

const FIRST = 'We are going to talk about the weather in the morning.';
const SECOND = 'Thank you very much for listening to this story.';
const say = (name, text, voice = 'en-us') => execa('espeak-ng', ['-v', voice, '-s', '140', '-w', path(name), text]);

/** Lays recordings over each other, each from its time and at its gain. */
function lay(name, seconds, ...layers) {
  const placed = layers.map(
    ([, at, gain = 1], index) => `[${index}]adelay=${1000 * at},volume=${gain},apad[a${index}]`,
  );
  const sum = `${layers.map((_, index) => `[a${index}]`).join('')}amix=${layers.length}:normalize=0`;
  const inputs = layers.flatMap(([file]) => ['-i', path(file)]);
  return ffmpeg([...inputs, '-filter_complex', [...placed, sum].join(';'), '-t', seconds, path(name)]);
}

let firstUse = '';
beforeAll(async () => {
  await say('first.wav', FIRST);
  await say('second.wav', SECOND, 'en-us+f3');
  await lay('talk.wav', 50, ['first.wav', 2], ['second.wav', 40]);
  ({ stderr: firstUse } = await run('transcribe talk.wav -o talk.json --text talk.txt', { terminal: ['stderr'] }));
}, 600_000);

test('fetches the model at first use, with its size and a bar, and writes the words at their times', () => {
  expect(firstUse).toMatch(/downloading the model base \(290 MB\).*\[#+-+\] +\d+% {2}\d+ \/ 290 MB/s);
  expect(readdirSync(path('models'))).toEqual(['ggml-base.bin']);
  const words = wordsIn('talk.json');
  expect([textOf(words), plain(read('talk.txt'))]).toEqual(Array(2).fill(plain(FIRST + SECOND)));
  expect([words[0].startSeconds, words[11].startSeconds]).toEqual([expect.closeTo(2, 0.5), expect.closeTo(40, 0.5)]);
  expect(JSON.parse(read('talk.json')).language).toBe('en');
});

test('one command cuts a retake and writes the captions, and a second finds the words in the cache', async () => {
  await lay('again.wav', 16, ['first.wav', 0], ['first.wav', 5.5], ['second.wav', 11]);
  const line = 'again.wav --voice --fillers --retakes --captions again.srt -o again.mp3 -y';
  const { stderr } = await run(line, { env: env('own') });
  expect(stderr).toMatch(/cut a retake at 0\.\d-[23]\.\d s: "We are going/);
  expect(plain(read('again.srt'))).toBe(plain(FIRST + SECOND));

  // Without its engine, the command can only have gone by the cache.
  const broken = { ...env('own'), TRANSCRIBE_LIBRARY: path('missing') };
  expect((await run(line, { env: broken })).stderr).toBe(stderr);
  expect(await start(line, { env: { ...broken, XDG_CACHE_HOME: path('empty') } })).toMatchObject({
    exitCode: 1,
    stderr: expect.stringMatching(/no speech engine installed.*\n.*optional dependencies/),
  });
});

test('writes another language as it is spoken', async () => {
  await say(
    'german.wav',
    'Guten Morgen, meine Damen und Herren. Heute sprechen wir über das Wetter in Deutschland.',
    'de',
  );
  const { language, text } = JSON.parse((await run('transcribe german.wav')).stdout);
  expect([language, plain(text)]).toEqual(['de', expect.stringContaining('damen und herren')]);
});

test('gives each word of a mix to its microphone, on the clock of the picture', async () => {
  await lay('host.wav', 14, ['first.wav', 2], ['second.wav', 8, 0.1]);
  await lay('guest.wav', 13, ['first.wav', 1, 0.03], ['second.wav', 7, 0.3]);
  await ffmpeg(['-f', 'lavfi', '-i', 'testsrc=s=64x32:r=25:d=12', '-pix_fmt', 'yuv420p', path('camera.mp4')]);
  const mix = 'camera.mp4 host.wav guest.wav --mix --offset host.wav=-1 --offset guest.wav=0';
  await run(`transcribe ${mix} -o mix.json`);
  const words = wordsIn('mix.json');
  expect(words.map(({ speaker }) => speaker)).toEqual([...Array(11).fill('host'), ...Array(9).fill('guest')]);
  expect([words[0].startSeconds, words[11].startSeconds]).toEqual([expect.closeTo(1, 0.5), expect.closeTo(7, 0.5)]);

  await run(`${mix} --captions mix.vtt -o mix.mp4`);
  expect(read('mix.vtt')).toMatch(/00:00:00\.\d+ -->.*\n<v host>We are.*<v guest>Thank/s);
  await run('batch host.wav guest.wav --offset guest.wav=1 --captions .txt --out-dir together');
  expect(read('together/host.txt')).toMatch(/^host: We are.*guest: Thank/s);
});

test('counts the words of joined parts from the start of the first', async () => {
  await lay('part.wav', 9, ['first.wav', 0]);
  await run('detect part.wav second.wav --join --keep 0- --ignore-no-silence --captions joined.srt -o joined.json');
  expect(read('joined.srt')).toMatch(/00:00:09,[01]\d\d -->.*\nThank you/);
});

test('a batch transcribes each of its files, side by side', async () => {
  mkdirSync(path('week'));
  for (const name of ['first.wav', 'second.wav']) copyFileSync(path(name), path(`week/${name}`));
  await run('batch week --captions .txt --out-dir short');
  expect(['first', 'second'].map((name) => plain(read(`short/${name}.txt`)))).toEqual([FIRST, SECOND].map(plain));
});

test('makes up no word over noise, from a pipe', async () => {
  const { stdout: input } = await ffmpeg(['-f', 'lavfi', '-i', 'anoisesrc=d=20:c=brown:seed=1', '-f', 'wav', '-']);
  const { stdout, stderr } = await run('transcribe -', { input });
  expect([JSON.parse(stdout).segments, stderr]).toEqual([[], 'No speech was heard.']);
});

test('writes down many takes of one line, which Whisper gives up on in one window', async () => {
  await ffmpeg(['-stream_loop', 7, '-i', path('first.wav'), path('takes.wav')]);
  await run('transcribe takes.wav -o takes.json');
  // It samples where it is stuck, so a take more or less depends on the processor.
  expect(Math.abs(textOf(wordsIn('takes.json')).split('weather').length - 1 - 8)).toBeLessThanOrEqual(1);
});

test('stops on Ctrl-C in the middle of a window, and leaves no file', async () => {
  await ffmpeg(['-stream_loop', 40, '-i', path('talk.wav'), path('long.wav')]);
  const before = readdirSync(path());
  const job = start('long.wav --captions long.srt -o long.mp3 --json');
  let log = '';
  job.stderr.on('data', (text) => {
    log += text;
  });
  await vi.waitUntil(() => /"firstPass":\{"processedSeconds":[1-9]/.test(log), { timeout: 120_000 });
  job.kill('SIGINT');
  const { exitCode, signal, stdout } = await job;
  expect([signal === 'SIGINT' ? 130 : exitCode, JSON.parse(stdout).error.code]).toEqual([130, 'INTERRUPTED']);
  expect(readdirSync(path())).toEqual(before);
});

test.each([
  ['--model broken.bin', 1, 'cannot run the model'],
  ['--model base --language xx', 2, 'the model knows no language "xx"'],
])('explains %s', async (flags, exitCode, message) => {
  writeFileSync(path('broken.bin'), readFileSync(path('models/ggml-base.bin')).subarray(0, 5e6));
  const result = await hushcut(['transcribe', 'first.wav', ...flags.split(' ')], { cwd: path(), env: env() });
  expect(result).toMatchObject({ exitCode, stderr: expect.stringContaining(message) });
});
