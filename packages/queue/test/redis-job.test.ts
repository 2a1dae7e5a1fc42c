import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';
import { attempt } from '../src/redis/attempt.js';
import { openJob, packJob } from '../src/redis/job.js';
import { openRoot } from '../src/redis/root.js';

const at = scratchFolder();
const V1 = JSON.parse(readFileSync(new URL('fixtures/job-v1.json', import.meta.url), 'utf8'));

test('opens a version 1 job, and packs it the same, Infinity included', () => {
  const job = {
    input: 'in/week 1/talk.mp4',
    output: 'out/week 1/talk.mp4',
    overwrite: false,
    cutting: { thresholdDb: 'auto' as const, keep: [{ start: 60, end: Infinity }], encoderArgs: ['-crf', '22'] },
  };
  expect(openJob(V1)).toEqual(job);
  expect(packJob(job)).toEqual(V1);
});

test.each(['exactCopy', 'copyAudio', 'voice', 'voiceOnly', 'motion'])(
  'only a job that asks for %s is too new for a version 1 worker',
  (name) => {
    const job = openJob(V1);
    const asking = { ...job, cutting: { ...job.cutting, [name]: true } };
    expect(packJob(asking)).toMatchObject({ version: 2 });
    expect(openJob(packJob(asking))).toEqual(asking);
    expect(packJob({ ...job, cutting: { ...job.cutting, [name]: false } })).toEqual(V1);
  },
);

test('opens a version 2 job, and packs it the same', () => {
  const stored = JSON.parse(readFileSync(new URL('fixtures/job-v2.json', import.meta.url), 'utf8'));
  expect(openJob(stored).cutting).toMatchObject({ voiceThreshold: 0.2, motionArea: { x: 0, width: '75%' } });
  expect(packJob(openJob(stored))).toEqual(stored);
});

test.each(['job-v1.json', 'job-v2.json'])('%s becomes version 3 only if it keeps a share of each pause', (name) => {
  const stored = JSON.parse(readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8'));
  const job = openJob(stored);
  const keeping = (keepPauseShare) => ({ ...job, cutting: { ...job.cutting, keepPauseShare } });
  expect(packJob(keeping(0.25))).toMatchObject({ version: 3 });
  expect(openJob(packJob(keeping(0.25)))).toEqual(keeping(0.25));
  for (const off of [0, undefined]) expect(packJob(keeping(off))).toEqual(stored);
});

test.each([
  [{ version: 4 }, /format version 4/],
  [{ input: '../talk.mp4' }, /input: must be a path below/],
  [{ output: '/talk.mp4' }, /output: must be a path below/],
  [{ cutting: { output: 'other.mp4' } }, /not valid/],
  [{ cutting: { encoderArgs: ['-vf', 'hflip'] } }, /not an allowed encoder option/],
])('refuses a job with %j', (change, message) => {
  expect(() => openJob({ ...V1, ...change })).toThrow(message);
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
  const run = (input, output) => attempt({ input, output, overwrite: true, cutting: {} }, options);
  expect(await run('talk.wav', 'out.wav')).toMatchObject({ status: 'done' });
  expect(await run('link/talk.wav', 'out.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  expect(await run('talk.wav', 'link/new/out.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  expect(await run('talk.wav', 'dangling.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  symlinkSync(at('outside/talk.wav'), at('root/hurt.damaged.wav'));
  expect(await run('talk.wav', 'hurt.wav')).toMatchObject({ code: 'OUTSIDE_ROOT' });
  for (const name of ['concat.wav', 'list.m3u8']) {
    expect(await run(name, 'out.wav')).toMatchObject({ message: expect.stringContaining('is a playlist') });
  }
});
