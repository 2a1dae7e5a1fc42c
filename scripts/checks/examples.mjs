import assert from 'node:assert/strict';
import { copyFile, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT } from '../workspaces.mjs';
import { checkHttpServer } from './http-server.mjs';
import { assertNear, assertPausesRemoved, findPauses, meanVolumeDb } from './media.mjs';

/** What each program of examples/ must produce from talk.mp4. */
const EXPECTATIONS = {
  'http-server.mjs': checkHttpServer,
  async 'remove-silence.mjs'({ input, output, stdout }) {
    await assertPausesRemoved(input, output);
    assert.equal(stdout.match(/^kept /gm)?.length, (await findPauses(input)).length - 1);
  },
  async 'by-hand.mjs'({ input, output, folder, run }) {
    await run(join(folder, 'node_modules/.bin/hushcut'), [input, '-o', 'whole.mp4']);
    const frames = async (file) => (await run('ffmpeg', ['-i', file, '-an', '-f', 'framemd5', '-'])).stdout;
    assert.equal(await frames(output), await frames('whole.mp4'));
  },
  async 'try-settings.mjs'({ input, stdout }) {
    const counts = [...stdout.matchAll(/: (\d+) cuts/g)].map(([, count]) => Number(count));
    assert.equal(counts.length, 3, stdout);
    assert.equal(counts[0], (await findPauses(input)).length);
    assert.ok(counts[2] < counts[0], stdout);
  },
  async 'own-detector.mjs'({ input, output, stdout }) {
    await assertPausesRemoved(input, output);
    assert.equal(stdout, `${(await findPauses(input)).length} pauses`);
  },
  async 'own-transform.mjs'({ input, output, folder, run }) {
    await assertPausesRemoved(input, output);
    await run(join(folder, 'node_modules/.bin/hushcut'), [input, '-o', 'plain.mp4']);
    const gainDb = (await meanVolumeDb(output)) - (await meanVolumeDb(join(folder, 'plain.mp4')));
    assertNear(gainDb, 20 * Math.log10(0.5), 0.3, 'The gain in dB');
  },
  async 'pipe-sound.mjs'({ name, input, folder, run }) {
    const raw = ['-f', 's16le', '-ar', '48000', '-ac', '2'];
    const [sound, output] = [join(folder, 'talk.wav'), join(folder, 'piped.wav')];
    await run('ffmpeg', ['-i', input, sound]);
    const bytes = run({ encoding: 'buffer' });
    await bytes('ffmpeg', ['-i', sound, ...raw, '-'])
      .pipe(bytes(process.execPath, [name]))
      .pipe(bytes('ffmpeg', [...raw, '-i', '-', output]));
    await assertPausesRemoved(sound, output);
    const { stderr } = await run('ffmpeg', ['-i', output, '-af', 'ebur128=peak=true', '-f', 'null', '-']);
    assertNear(Number(/Peak: +(\S+)/.exec(stderr)[1]), -1.2, 0.2, 'The true peak in dB');
  },
  async 'pick-and-mix.mjs'({ input, stdout, stderr }) {
    const expected = (await findPauses(input)).flat();
    const printed = stdout.match(/[\d.]+/g).map(Number);
    assert.equal(printed.length, expected.length, stdout);
    for (const [index, seconds] of printed.entries()) assertNear(seconds, expected[index], 0.1, 'The edge of a pause');
    assert.match(stderr, /^end: /m);
  },
};

const EXAMPLES = join(ROOT, 'examples');

export const listExamples = async () => (await readdir(EXAMPLES)).filter((name) => name.endsWith('.mjs'));

export async function checkExample(name, { folder, run }) {
  assert.ok(EXPECTATIONS[name], `Say in scripts/checks/examples.mjs what examples/${name} must produce.`);
  await copyFile(join(EXAMPLES, name), join(folder, name));
  const [input, output] = [join(folder, 'talk.mp4'), join(folder, `${name}.mp4`)];
  // A server does not end, and a pipe waits for its input, so their checks start them.
  const { stdout, stderr } = /-server\.|^pipe-/.test(name) ? {} : await run(process.execPath, [name, input, output]);
  await EXPECTATIONS[name]({ name, input, output, stdout, stderr, folder, run });
}
