import assert from 'node:assert/strict';
import { readdir, readFile } from 'node:fs/promises';
import { assertNear, assertPausesRemoved, findPauses, loudnessLufs } from './media.mjs';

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
  'talk.mp4 --exact-copy --copy-audio -o c.mp4': ({ at }) => assertPausesRemoved(at('talk.mp4'), at('c.mp4')),
  async 'talk.mp4 --loudness -20 -o level.wav'({ at }) {
    assertNear(await loudnessLufs(at('level.wav')), -20, 0.5, 'The loudness');
  },
  'talk.mp4 --format mp3': ({ stdout }) => assert.match(stdout, /^ID3/),
  'detect talk.mp4 --voice --voice-threshold 0.35 --format json': assertSomeIsCut,
  'detect talk.mp4 --voice-only --format json': assertSomeIsCut,
  // No picture has this many pixels to change, so every pause goes.
  async 'talk.mp4 --motion --motion-threshold 1000000 --motion-area 0,0,75%,100% -o d.mp4'({ at }) {
    await assertPausesRemoved(at('talk.mp4'), at('d.mp4'));
  },
  // A file that is kept whole is a second recording of the same talk.
  async 'talk.mp4 --keep 0- --ignore-no-silence -o mic.wav'({ at }) {
    assert.equal((await findPauses(at('mic.wav'))).length, (await findPauses(at('talk.mp4'))).length);
  },
  'batch talk.mp4 mic.wav --together --offset mic.wav=0 --out-dir together': ({ at }) => assertBothCut(at, 'together'),
  'batch talk.mp4 mic.wav --align --out-dir aligned': ({ at }) => assertBothCut(at, 'aligned'),
  'talk.mp4 mic.wav --mix --align -o mix.mp4': ({ at }) => assertPausesRemoved(at('talk.mp4'), at('mix.mp4')),
  'detect talk.mp4 talk.mp4 --join --format json': assertSomeIsCut,
  async 'detect talk.mp4 --keep-pause 25% --format json'({ at, stdout }) {
    const plain = JSON.parse(await readFile(at('cuts.json'), 'utf8'));
    assert.ok(JSON.parse(stdout).keep[1].start < plain.keep[1].start, stdout);
  },
  async 'detect talk.mp4 --transcript said.srt --text said.txt --fillers --filler so --captions left.txt'({ at }) {
    assert.equal((await readFile(at('left.txt'), 'utf8')).trim(), 'Welcome.');
  },
  'detect talk.mp4 --split --format edl': ({ stdout }) => assert.match(stdout, /^\* LOC: .* Pause/m),
};

function assertSomeIsCut({ stdout }) {
  assert.ok(JSON.parse(stdout).keep.length > 1, stdout);
}

async function assertBothCut(at, folder) {
  for (const name of ['talk.mp4', 'mic.wav']) await assertPausesRemoved(at(name), at(`${folder}/${name}`));
}
