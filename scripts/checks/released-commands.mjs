import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { assertNear, assertPausesRemoved, findPauses } from './media.mjs';

/** Command lines that worked in a release, and what each must produce. They run in order. Add lines; change none. */
export const RELEASED_COMMANDS = {
  '-i talk.mp4 -n -50 dB -d 500ms --margin 0.1,0.1 -a 0 -q -y -o a.mp4 -- -c:v libx264 -preset ultrafast': ({ at }) =>
    assertPausesRemoved(at('talk.mp4'), at('a.mp4')),
  async 'detect talk.mp4 --merge-audio 0 --format json --stats --plot levels.svg -o cuts.json'({ at }) {
    const { version, keep } = JSON.parse(await readFile(at('cuts.json'), 'utf8'));
    assert.deepEqual([version, keep.length], [1, (await findPauses(at('talk.mp4'))).length - 1]);
    assert.match(await readFile(at('levels.svg'), 'utf8'), /<svg/);
  },
  'talk.mp4 --cuts cuts.json --output b.mp4': ({ at }) => assertPausesRemoved(at('talk.mp4'), at('b.mp4')),
  // batch takes --ignore-no-silence without listing it, so flags.json lacks it.
  async 'batch talk.mp4 --out-dir short --ext wav -j 1 --ignore-no-silence --json'({ at, stdout }) {
    assert.match(stdout, /"status": ?"done"/);
    assert.deepEqual(await findPauses(at('short/talk.wav')), []);
  },
  async 'frames talk.mp4 --indices 0,5,-1 --size 32 --format jpg -o stills'({ at }) {
    assert.equal((await readdir(at('stills'))).filter((name) => name.endsWith('.jpg')).length, 3);
  },
  async 'probe talk.mp4 --json'({ at, stdout }) {
    const [, endSeconds] = (await findPauses(at('talk.mp4'))).at(-1);
    assertNear(JSON.parse(stdout).format.durationSeconds, endSeconds, 0.2, 'The duration');
  },
};
