import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';

const path = scratchFolder();

test('prints an address with a key, opens it, refuses a port in use, and stops on SIGTERM', async () => {
  mkdirSync(path('bin'));
  const opener = `#!${process.execPath}\nrequire('node:fs').writeFileSync(${JSON.stringify(path('opened'))}, process.argv[2]);`;
  for (const name of ['xdg-open', 'open']) writeFileSync(path(`bin/${name}`), opener, { mode: 0o755 });
  const run = hushcut(['ui', TALK_PATH, '--port', 0], { env: { PATH: `${path('bin')}:${process.env.PATH}` } });
  try {
    const [address] = /http\S+/.exec(await once(run.stdout, 'data'));
    const { origin, search, hash, port } = new URL(address);
    expect(search).toMatch(/^\?key=[0-9a-f]{32}$/);
    expect(await (await fetch(address)).text()).toContain('<title>hushcut</title>');
    const recording = `${origin}/api/recordings/${hash.slice(1)}`;
    expect([(await fetch(recording)).status, (await fetch(recording + search)).status]).toEqual([403, 200]);
    await expect
      .poll(() => existsSync(path('opened')) && readFileSync(path('opened'), 'utf8'), { timeout: 20_000 })
      .toBe(address);
    expect(await hushcut(['ui', '--no-open', '--port', port])).toMatchObject({
      exitCode: 1,
      stderr: expect.stringMatching(/is in use/),
    });
  } finally {
    run.kill();
  }
  expect((await run).exitCode).toBe(0);
});

test('hands the page several files to align, and its flags', async () => {
  const words = [{ word: 'Uh', start: 1, end: 1.2 }];
  writeFileSync(path('words.json'), JSON.stringify({ segments: [{ words }] }));
  const flags = ['-d', 2, '--cut', '10-', '--transcript', path('words.json'), '--fillers', '--', '-crf', 30];
  const env = { XDG_DATA_HOME: path('data') };
  const run = hushcut(['ui', TALK_PATH, TALK_PATH, '--no-open', '--port', 0, ...flags], { env });
  try {
    const { origin, search, hash } = new URL(/http\S+/.exec(await once(run.stdout, 'data'))[0]);
    const get = async (route) => (await fetch(`${origin}/api/recordings/${hash.slice(1)}${route}${search}`)).json();
    expect(await get('')).toMatchObject({
      several: { mix: [{ input: TALK_PATH }, { input: TALK_PATH }], align: true },
      start: {
        minSilenceSeconds: 2,
        cut: [{ start: 10 }],
        struck: [{ start: 1, text: 'Uh' }],
        encoderArgs: ['-crf', '30'],
      },
    });
    expect((await get('/transcript')).transcript.words).toEqual([{ text: 'Uh', startSeconds: 1, endSeconds: 1.2 }]);
  } finally {
    run.kill();
    await run;
  }
});

test('renders with a speed, chapters and the intro that it was started with, and its captions follow', async () => {
  await ffmpeg(['-i', TALK_PATH, '-vn', path('talk.wav'), '-vn', '-t', 1, path('tune.wav')]);
  writeFileSync(path('chapters.txt'), '0:00 One\n0:02 Two\n');
  const flags = ['--speed', 2, '--intro', path('tune.wav'), '--chapters', path('chapters.txt')];
  const run = hushcut(['ui', path('talk.wav'), '--no-open', '--port', 0, ...flags], {
    env: { XDG_DATA_HOME: path('data') },
  });
  try {
    const { origin, search, hash } = new URL(/http\S+/.exec(await once(run.stdout, 'data'))[0]);
    const ask = (route, init) => fetch(`${origin}/api/${route}${search}`, init);
    const { start, bookends } = await (await ask(`recordings/${hash.slice(1)}`)).json();
    const { speed, chapters } = start;
    const intro = bookends.intro.id;
    const captions = { format: 'srt', text: '1\n00:00:02,000 --> 00:00:03,000\nHello\n' };
    const request = { cutList: { version: 1, keep: [{ start: 0, end: 4 }] }, captions, speed, intro, chapters };
    const headers = { 'content-type': 'application/json', origin };
    const render = (body) =>
      ask(`recordings/${hash.slice(1)}/renders`, { method: 'POST', headers, body: JSON.stringify(body) });
    expect((await render({ ...request, outro: path('talk.wav') })).status).toBe(404);
    const { id } = await (await render(request)).json();
    expect(await (await ask(`renders/${id}/events`)).text()).toContain('"outputSeconds":3,');
    expect((await ffprobe(path('talk-cut.wav'))).chapters.map(({ start_time }) => Number(start_time))).toEqual([0, 2]);
    for (const text of [readFileSync(path('talk-cut.srt'), 'utf8'), await (await ask(`renders/${id}/captions`)).text()])
      expect(text).toContain('00:00:02,000 --> 00:00:02,500');
  } finally {
    run.kill();
    await run;
  }
});

test.each([
  [['--join'], { join: [TALK_PATH, TALK_PATH] }],
  [['--join', '--mix'], { mix: [{ input: TALK_PATH }, { input: TALK_PATH }], hasParts: true }],
])('hands the page parts: %j', async (flags, several) => {
  const env = { XDG_DATA_HOME: path('data') };
  const run = hushcut(['ui', TALK_PATH, TALK_PATH, '--no-open', '--port', 0, ...flags], { env });
  try {
    const { origin, search, hash } = new URL(/http\S+/.exec(await once(run.stdout, 'data'))[0]);
    expect(await (await fetch(`${origin}/api/recordings/${hash.slice(1)}${search}`)).json()).toMatchObject({ several });
  } finally {
    run.kill();
    await run;
  }
});

test.each([
  [['nowhere.mp4'], 1, /nowhere.mp4 does not exist/],
  [['.'], 1, /is not a file/],
  [[TALK_PATH, 'b.mp4'], 1, /b.mp4 does not exist/],
  [[TALK_PATH, '-a', 1], 2, /no audio track 1/],
  [[TALK_PATH, TALK_PATH, '-a', 0], 2, /mixes every track/],
  [[TALK_PATH, '-d', 700], 2, /shortest silence/],
  [[TALK_PATH, '--invert'], 2, /no use for --invert/],
  [['--cut', '0-5'], 2, /--cut needs a recording/],
  [['--port', '70000'], 2, /up to 65535/],
])('refuses %j', async (args, exitCode, message) => {
  expect(await hushcut(['ui', '--no-open', ...args], { cwd: path() })).toMatchObject({
    exitCode,
    stderr: expect.stringMatching(message),
  });
});
