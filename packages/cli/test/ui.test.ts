import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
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

test.each([
  [['nowhere.mp4'], 1, /nowhere.mp4 does not exist/],
  [['.'], 1, /is not a file/],
  [['a.mp4', 'b.mp4'], 2, /opens one file/],
  [['--port', '70000'], 2, /up to 65535/],
])('refuses %j', async (args, exitCode, message) => {
  expect(await hushcut(['ui', '--no-open', ...args], { cwd: path() })).toMatchObject({
    exitCode,
    stderr: expect.stringMatching(message),
  });
});
