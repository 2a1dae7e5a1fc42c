import { closeSync, createReadStream, ftruncateSync, openSync, writeFileSync, writeSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { detectSilence, getDuration, removeSilence } from '../src/index.js';

const at = scratchFolder();
const TONE = "aevalsrc='0.3*sin(4000*t)*lt(mod(t,3),2)':s=8000:d=6:n=1000";
const OVERRUN = expect.stringContaining('goes on past');

async function make(name, ...args) {
  await ffmpeg(['-f', 'lavfi', '-i', TONE, ...args, at(`whole-${name}`)]);
  return readFile(at(`whole-${name}`));
}

function save(name, ...parts) {
  writeFileSync(at(name), Buffer.concat(parts));
  return at(name);
}

async function detect(input) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !/bundled/.test(text) && warnings.push(text);
  return { ...(await detectSilence({ input, onMessage })), warnings };
}

function chunk(id, size) {
  const bytes = Buffer.alloc(8 + size, 'loud');
  bytes.write(id);
  bytes.writeUInt32LE(size, 4);
  return bytes;
}

const wav = (bytes, size) => bytes.writeUInt32LE(size, bytes.indexOf('data') + 4);

describe.each([9600, 0])('sound past a stated size of %i is read, with a warning', (size) => {
  test.each([
    ['16.wav', [], wav],
    ['24.wav', ['-c:a', 'pcm_s24le', '-ac', 2], wav],
    ['8.wav', ['-c:a', 'pcm_u8'], wav],
    ['adpcm.wav', ['-c:a', 'adpcm_ima_wav'], wav],
    ['rf64.wav', ['-rf64', 'always'], (bytes) => bytes.writeUInt32LE(size, 28)],
    ['a.w64', [], (bytes) => bytes.writeUInt32LE(size + 24, bytes.indexOf('data') + 16)],
    ['a.aiff', [], (bytes) => bytes.writeUInt32BE(size + 8, bytes.indexOf('SSND') + 4)],
    ['a.caf', [], (bytes) => bytes.writeUInt32BE(size + 4, bytes.indexOf('data') + 8)],
    ['a.au', [], (bytes) => bytes.writeUInt32BE(size, 8)],
  ])('%s', async (name, args, restate) => {
    const bytes = await make(name, ...args);
    restate(bytes, size);
    const path = save(name, bytes);
    for (const input of [path, createReadStream(path)]) {
      const { inputSeconds, warnings } = await detect(input);
      expect(Math.abs(inputSeconds - 6)).toBeLessThan(name === 'adpcm.wav' ? 0.3 : 0.001);
      expect(warnings).toEqual([OVERRUN]);
    }
  });
});

test('the true length is the duration, and all of the sound is cut', async () => {
  const bytes = await make('cut.wav');
  wav(bytes, 9600);
  const input = save('cut.wav', bytes);
  expect(await getDuration(input)).toBeCloseTo(6, 3);
  await removeSilence({ input, output: at('cut.out.wav') });
  await removeSilence({ input: at('whole-cut.wav'), output: at('whole.out.wav') });
  expect((await readFile(at('cut.out.wav'))).equals(await readFile(at('whole.out.wav')))).toBe(true);
});

test.each([
  ['LIST and id3', [chunk('LIST', 4000), chunk('id3 ', 90_000)], false],
  ['an unknown chunk', [chunk('Qx7!', 4000)], false],
  ['a bare ID3 tag', [Buffer.from('ID3\x03\0'), Buffer.alloc(4000, 'loud')], false],
  ['LIST and id3, past a stale size', [chunk('LIST', 4000), chunk('id3 ', 90_000)], true],
])('what follows the sound is never played: %s', async (_, trailer, isStale) => {
  const bytes = await make('tagged.wav');
  if (isStale) wav(bytes, 9600);
  const path = save('tagged.wav', bytes, ...trailer);
  for (const input of [path, createReadStream(path)]) {
    expect(await detect(input)).toMatchObject({ inputSeconds: 6, warnings: isStale ? [OVERRUN] : [] });
  }
});

test.each(['pcm_s24le', 'pcm_u8'])('a tail of zeros after %s counts as silence of its length', async (codec) => {
  const bytes = await make('zeros.wav', '-c:a', codec);
  const tailBytes = 24_000_000;
  const { inputSeconds, cutList, warnings } = await detect(save('zeros.wav', bytes, Buffer.alloc(tailBytes)));
  expect(inputSeconds).toBeCloseTo(codec === 'pcm_u8' ? 3006 : 1006, 3);
  expect(cutList.keep.at(-1).end).toBeLessThan(10);
  expect(warnings).toEqual([OVERRUN]);
});

test('a size that wrapped at 4 GiB counts in full', async () => {
  const bytes = await make('wrapped.wav');
  const file = openSync(save('wrapped.wav', bytes), 'r+');
  ftruncateSync(file, bytes.length + 2 ** 32);
  writeSync(file, chunk('Qx7!', 4000), 0, 4008, bytes.length + 2 ** 32);
  closeSync(file);
  expect(await getDuration(at('wrapped.wav'))).toBeCloseTo(6 + 2 ** 32 / 16_000, 3);
});

test.each([
  ['a.mka', (bytes) => bytes.writeDoubleBE(2000, bytes.indexOf(Buffer.from([0x44, 0x89, 0x88])) + 3)],
  [
    'a.mp3',
    (bytes) => {
      const counts = bytes.indexOf('Info') + 8;
      for (const offset of [counts, counts + 4]) bytes.writeUInt32BE(bytes.readUInt32BE(offset) >> 2, offset);
    },
  ],
])('%s is read past a stale duration, with a warning', async (name, restate) => {
  const bytes = await make(name, '-ar', 44_100);
  restate(bytes);
  const { inputSeconds, warnings } = await detect(save(name, bytes));
  expect(inputSeconds).toBeCloseTo(6, 0);
  expect(warnings).toEqual([OVERRUN]);
});

test.each(['short.w64', 'short.caf', 'short.au'])('%s, which is truncated, is damaged', async (name) => {
  const input = save(name, (await make(name)).subarray(0, 60_000));
  await expect(detect(input)).rejects.toMatchObject({ code: 'INPUT_DAMAGED' });
});
