import { readFile, writeFile } from 'node:fs/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as carried from '../../../test/support/carried.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { probe } from '../src/index.js';
import { pictureBoxes, SIDE_DATA } from '../src/output/side-data.js';
import { withStored } from '../src/tags/read.js';

const { big, box, frame } = carried;
const path = scratchFolder();
const SOUND = ['-f', 'lavfi', '-i', 'sine=d=0.01:r=8000'];

const MAKERS = {
  async mp3(file) {
    await ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.2:r=8000', '-id3v2_version', 0, file]);
    const chapter = frame('CHAP', 'a\0', big(0, 100, -1, -1), frame('WXXX', '\0\0https://example.org'));
    const lyrics = frame('SYLT', '\0eng\x01\x01\0la\0', big(3));
    await carried.addId3(file, frame('COMM', '\0eng\0Text'), frame('CTOC', 'toc\0\x03\x01a\0'), chapter, lyrics);
    await carried.addApe(file, ['Mood', 'calm'], ['Notes', 'binary', 2]);
  },
  async wav(file) {
    await ffmpeg([...SOUND, '-write_bext', 1, file]);
    await carried.addMarkers(file, [['Region', 10, 20]], carried.chunk('iXML', '<BWFXML/>'));
  },
  async aiff(file) {
    await ffmpeg([...SOUND, file]);
    await carried.addAiffMarkers(file, [[1, 'One', 10]], 'APPL\0\0\0\x04test', 'COMT\0\0\0\x02\0\0');
  },
  async flac(file) {
    await ffmpeg([...SOUND, '-metadata_header_padding', 0, file]);
    await carried.repeatComments(file, { artist: ['Ann', 'Bo'], genre: ['Talk', 'News'] });
  },
  async mp4(file) {
    await ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16:d=0.04', '-c:v', 'libx264', file]);
    await carried.addBoxes(file, carried.SAMPLE_ENTRY, carried.SPHERE, carried.LIGHT);
    await carried.addBoxes(file, carried.ITEMS, box('cnID', box('data', big(21, 0, 7))));
  },
};

test.each(Object.keys(MAKERS))('damage in the tags of an .%s never fails their reading', async (extension) => {
  const file = path(`tagged.${extension}`);
  await MAKERS[extension](file);
  const [bytes, info] = [await readFile(file), await probe(file)];
  const read = () => withStored(info, { kind: 'file', name: file, args: [], path: file });
  expect((await read()).stored.length).toBeGreaterThan(1);
  const changes = fc.array(fc.tuple(fc.nat(bytes.length - 1), fc.constantFrom(0, 1, 9, 64, 255)), { maxLength: 20 });
  const property = fc.asyncProperty(changes, async (list) => {
    const damaged = Buffer.from(bytes);
    for (const [at, value] of list) damaged[at] = value;
    await writeFile(file, damaged);
    const found = await read();
    for (const { type, body } of pictureBoxes(found, info.streams[0]))
      SIDE_DATA[type]?.elements?.(body, info.streams[0]);
  });
  await fc.assert(property, { seed: 1, numRuns: 200 });
});
