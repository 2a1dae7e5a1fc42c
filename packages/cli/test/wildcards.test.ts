import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { expandWildcards } from '../src/options/wildcards.js';

const path = scratchFolder();
const NAMES = ['b.mp4', 'A.MP4', '._b.mp4', 'c [1].wav', 'c 1.wav', 'd (1).wav', 'e {1,2}.wav', '!f.wav', '#g.wav'];
for (const name of [...NAMES, 'h+(1).wav', 'why?.ogg', 'whyy.ogg', 'week [1]/i.mp4', 'week 1/j.mp4']) {
  mkdirSync(dirname(path(name)), { recursive: true });
  writeFileSync(path(name), '');
}

test.each([
  ['*.mp4', ['A.MP4', 'b.mp4']],
  ['?.Mp4', ['A.MP4', 'b.mp4']],
  ['c [1].*', ['c [1].wav']],
  ['*[1]*.wav', ['c [1].wav']],
  ['d *(1).wav', ['d (1).wav']],
  ['h+(1).*', ['h+(1).wav']],
  ['e {1,2}.*', ['e {1,2}.wav']],
  ['!*.wav', ['!f.wav']],
  ['#*.wav', ['#g.wav']],
  ['week [1]/*.mp4', ['week [1]/i.mp4']],
  ['week*/*.mp4', ['week 1/j.mp4', 'week [1]/i.mp4']],
  ['**/j.mp4', ['week 1/j.mp4']],
  ['why?.ogg', ['why?.ogg']],
  ['missing [1].mp4', ['missing [1].mp4']],
])('%s stands for %j', async (pattern, names) => {
  expect(await expandWildcards(path(pattern))).toEqual(names.map((name) => path(name)));
});

test.each(['-', 'https://example.com/talk.mp4?part=*'])('%s is no pattern', async (word) => {
  expect(await expandWildcards(word)).toEqual([word]);
});

test.each(['*.mov', 'missing/*.mp4'])('%s is refused, as nothing matches it', async (pattern) => {
  await expect(expandWildcards(path(pattern))).rejects.toThrow(`nothing matches ${path(pattern)}`);
});
