import { copyFileSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';
import { attempt } from '../src/redis/attempt.js';
import { openJob, packJob } from '../src/redis/job.js';
import { openRoot } from '../src/redis/root.js';

const at = scratchFolder();
const stored = (version) => JSON.parse(readFileSync(new URL(`fixtures/job-v${version}.json`, import.meta.url), 'utf8'));
const V1 = stored(1);

test.each([
  [1, { thresholdDb: 'auto', keep: [{ start: 60, end: Infinity }], encoderArgs: ['-crf', '22'] }],
  [2, { exactCopy: true, voiceThreshold: 0.2, motionArea: { x: 0, y: 0, width: '75%', height: '100%' } }],
  [3, { voice: true, keepPauseShare: 0.25 }],
  [4, { hwaccel: 'auto', cut: [{ start: 60, end: Infinity }] }],
])('opens a job of version %i whole, and packs it as the newest', (number, cutting) => {
  const { version, ...job } = stored(number);
  expect([version, openJob(stored(number))]).toEqual([number, { ...job, cutting }]);
  expect(packJob({ ...job, cutting })).toEqual({ ...job, version: 4 });
});

test.each([
  [{ version: 5 }, /format version 5/],
  [{ words: { text: '/../../a.txt' } }, /not the ending/],
  [{ cutting: { hwaccel: '-i' } }, /hwaccel must be/],
  [{ input: '../talk.mp4' }, /input: must be a path below/],
  [{ output: '/talk.mp4' }, /output: must be a path below/],
  [{ cutting: { intro: '../tune.wav' } }, /intro: must be a path below/],
  [{ cutting: { output: 'other.mp4' } }, /not valid/],
  [{ cutting: { encoderArgs: ['-vf', 'hflip'] } }, /not an allowed encoder option/],
])('refuses a job with %j', (change, message) => {
  expect(() => openJob({ ...V1, ...change })).toThrow(message);
});

test('takes an intro and chapters from below the root, and from nowhere else', async () => {
  mkdirSync(at('show'));
  await makeRecording(at('show/talk.wav'), { video: [] });
  await makeRecording(at('elsewhere.wav'), { video: [], seconds: 2, sound: [[0, 2]] });
  copyFileSync(at('elsewhere.wav'), at('show/tune.wav'));
  symlinkSync(at('elsewhere.wav'), at('show/linked.wav'));
  writeFileSync(at('show/talk.txt'), '0:00 One\n0:04 Two\n');
  const options = { root: await openRoot(at('show')), isRetry: false };
  const job = {
    input: 'talk.wav',
    output: 'out.wav',
    overwrite: true,
    words: { chapters: '.txt', chaptersOut: '.txt' },
  };
  const run = (intro) =>
    attempt(openJob(packJob({ ...job, cutting: { intro, speed: 2, keep: [{ start: 0, end: 8 }] } })), options);
  expect(await run('tune.wav')).toMatchObject({ status: 'done', outputSeconds: 6 });
  expect(readFileSync(at('show/out.txt'), 'utf8')).toBe('0:00 One\n0:04 Two\n');
  expect(await run('linked.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
});

test('does not leave the root by a link or a playlist', async () => {
  mkdirSync(at('root'));
  mkdirSync(at('outside'));
  await makeRecording(at('outside/talk.wav'), { video: [] });
  await makeRecording(at('root/talk.wav'), { video: [] });
  symlinkSync(at('outside'), at('root/link'));
  symlinkSync(at('outside/new.wav'), at('root/dangling.wav'));
  writeFileSync(at('root/concat.wav'), 'ffconcat version 1.0\nfile link/talk.wav\n');
  writeFileSync(at('root/list.m3u8'), '#EXTM3U\n#EXT-X-TARGETDURATION:8\n#EXTINF:8,\nlink/talk.wav\n#EXT-X-ENDLIST\n');
  const options = { root: await openRoot(at('root')), isRetry: false, onProgress() {} };
  const run = (input, output, words) => attempt({ input, output, overwrite: true, cutting: {}, words }, options);
  expect(await run('talk.wav', 'out.wav')).toMatchObject({ status: 'done' });
  expect(await run('link/talk.wav', 'out.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  expect(await run('talk.wav', 'link/new/out.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  expect(await run('talk.wav', 'dangling.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  symlinkSync(at('outside/talk.wav'), at('root/hurt.damaged.wav'));
  expect(await run('talk.wav', 'hurt.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  writeFileSync(at('outside/talk.srt'), '1\n00:00:00,000 --> 00:00:01,000\nHello\n');
  symlinkSync(at('outside/talk.srt'), at('root/talk.srt'));
  expect(await run('talk.wav', 'out.wav', { fillers: true })).toMatchObject({ code: 'OUTSIDE_ROOT' });
  copyFileSync(at('outside/talk.srt'), at('root/talk.own.srt'));
  const captioned = { transcript: '.own.srt', captions: '.srt' };
  expect(await run('talk.wav', 'talk.flac', captioned)).toMatchObject({ code: 'OUTSIDE_ROOT' });
  for (const name of ['concat.wav', 'list.m3u8']) {
    expect(await run(name, 'out.wav')).toMatchObject({ message: expect.stringContaining('is a playlist') });
  }
});
