import { mkdirSync, readdirSync, readFileSync, statSync, utimesSync, writeFileSync } from 'node:fs';
import * as core from '@hushcut/core';
import { DiskCache } from '@hushcut/core/internal';
import { parse } from 'devalue';
import { expect, test, vi } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';
import { startServer } from '../src/server/server.js';

const file = scratchFolder();

test('a recording is measured once for every server, and again if it has changed or the cache is broken', async () => {
  const measure = vi.spyOn(core, 'measure');
  await makeRecording(file('talk.wav'), { video: [], seconds: 20, sound: [[0, 20]], channels: 2 });
  mkdirSync(file('page'));
  async function levels() {
    const server = await startServer({
      port: 0,
      pageFolder: file('page'),
      file: file('talk.wav'),
      cacheFolder: file('cache'),
    });
    const response = await fetch(`${server.address.replace('#', '/api/recordings/')}/measurements`);
    const { sound } = parse(await response.text());
    await server.close();
    return sound[0].levels;
  }
  const first = await levels();
  expect(await levels()).toEqual(first);
  expect(measure).toHaveBeenCalledTimes(1);

  const stored = file(`cache/${readdirSync(file('cache'))[0]}`);
  writeFileSync(stored, readFileSync(stored).fill('A', 500, 600));
  expect(await levels()).toEqual(first);
  expect(measure).toHaveBeenCalledTimes(2);

  // From 0.52 to 1.04 s, between the pieces that the recording is known by.
  writeFileSync(file('talk.wav'), readFileSync(file('talk.wav')).fill(0, 100_000, 200_000));
  expect([first[80] > -10_000, (await levels())[80]]).toEqual([true, -32_768]);
});

test('the cache drops what was used longest ago, and nothing that is not its own', async () => {
  const cache = new DiskCache(file('small'), 3000);
  for (const key of ['a', 'b']) await cache.write(key, key.repeat(1000));
  writeFileSync(file('small/notes.txt'), 'mine');
  for (const name of readdirSync(file('small'))) utimesSync(file(`small/${name}`), 1000, 1000);
  await cache.read('a');
  await cache.write('c', 'c'.repeat(1000));
  const kept = await Promise.all(['a', 'b', 'c'].map((key) => cache.read(key)));
  expect(kept.map((text) => text?.length)).toEqual([1000, undefined, 1000]);
  expect(statSync(file('small/notes.txt')).size).toBe(4);
});
