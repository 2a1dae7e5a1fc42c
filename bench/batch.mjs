// Many short files, where starting Node and leaving cores idle cost the most.
import { copyFile, mkdir, readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { execa } from 'execa';
import { BIN } from './contenders.mjs';
import { checkLength } from './kept.mjs';
import { CLIP } from './recordings.mjs';

const NAMES = Array.from({ length: 200 }, (_, index) => `${index}.mp4`);
const hushcut = (...args) => execa(process.execPath, [BIN, ...args, '-q']);

/** `cut` gets a folder of copies of the fixture, and an empty one for the outputs. */
function onCopies(cut) {
  return {
    once: true,
    async prepare({ path }, output) {
      await mkdir(`${output}.in`);
      await mkdir(`${output}.out`);
      for (const name of NAMES) await copyFile(path, join(`${output}.in`, name));
    },
    run: (_fixture, output) => cut(`${output}.in`, `${output}.out`),
    async check(output, fixture) {
      const { length } = await readdir(`${output}.out`);
      if (length !== NAMES.length) throw new Error(`${length} of ${NAMES.length} files were written.`);
      for (const name of [NAMES[0], NAMES.at(-1)]) await checkLength(join(`${output}.out`, name), fixture);
    },
  };
}

export const BATCH_WORKLOADS = {
  batch: {
    fixture: {
      ...CLIP,
      size: '320x180',
      seconds: 4,
      soundSpans: [
        { start: 0, end: 1.3 },
        { start: 2.7, end: 4 },
      ],
    },
    contenders: {
      loop: onCopies(async (from, to) => {
        for (const name of NAMES) await hushcut(join(from, name), '-o', join(to, name));
      }),
      batch: onCopies((from, to) => hushcut('batch', from, '--out-dir', to)),
    },
    targets: [
      {
        label: '200 short files: speed over a loop of `hushcut`',
        value: (of) => of.loop.seconds / of.batch.seconds,
        atLeast: 1.5,
      },
    ],
  },
};
