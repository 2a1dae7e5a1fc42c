import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { readCutList, reserveOutput, retimeSubtitleFile } from '../src/index.js';

const path = scratchFolder();
const cutList = { version: 1, keep: [{ start: 2, end: 10, speed: 2 }] };
const srt = (...cues) =>
  cues
    .map(([start, end, text], i) => `${i + 1}\r\n00:00:0${start},000 --> 00:00:0${end},000\r\n${text}\r\n\r\n`)
    .join('');

test.each([
  ['UTF-8 with a mark', 'à 日本', (text) => Buffer.from(`\uFEFF${text}`)],
  ['UTF-16', 'à 😀', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le')],
  ['big-endian UTF-16', 'à 😀', (text) => Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
  ['a legacy code page', '\x81\x85\x93\xa0\xe9\xff', (text) => Buffer.from(text, 'latin1')],
])('subtitles in %s are retimed and renumbered, and their text is untouched', async (_name, words, encode) => {
  writeFileSync(path('in.srt'), encode(srt([0, 1, 'gone'], [4, 6, words], [6, 8, '42'])));
  const options = { input: path('in.srt'), output: path('out.srt'), cutList, overwrite: true };
  expect(await retimeSubtitleFile(options)).toMatchObject({ cueCount: 3, keptCueCount: 2 });
  expect(readFileSync(path('out.srt'))).toEqual(encode(srt([1, 2, words], [2, 3, '42'])));
});

test('WebVTT keeps the names of its cues', async () => {
  writeFileSync(path('in.VTT'), 'WEBVTT\n\n7\n00:04.000 --> 00:06.000 line:0\nHi\n');
  const { bytes } = await retimeSubtitleFile({ input: path('in.VTT'), cutList });
  expect(Buffer.from(bytes).toString()).toBe('WEBVTT\n\n7\n00:01.000 --> 00:02.000 line:0\nHi\n');
});

test.each([
  [`${srt([4, 6, 'a'])}2\n00:00:07 --> 00:00:08\nb`, 'new.srt', 'SUBTITLES_INVALID', /bad\.srt, line 6/],
  ['Dear diary', 'new.srt', 'SUBTITLES_INVALID', /no cues/],
  [srt([4, 6, 'a']), 'new.vtt', 'INVALID_OPTION', /keep their format/],
  [srt([4, 6, 'a']), 'bad.srt', 'OUTPUT_IS_INPUT', /never replaced/],
])('retiming %j to %s fails with %s', async (text, output, code, message) => {
  writeFileSync(path('bad.srt'), text);
  const retiming = retimeSubtitleFile({ input: path('bad.srt'), output: path(output), cutList, overwrite: true });
  await expect(retiming).rejects.toMatchObject({ code, message: expect.stringMatching(message) });
  expect(readdirSync(path()).filter((name) => /^new|part$/.test(name))).toEqual([]);
});

test('a cut list that is missing, a folder or too large is refused', async () => {
  writeFileSync(path('large.csv'), Buffer.alloc(9 * 2 ** 20, '1'));
  await expect(readCutList(path('none.csv'))).rejects.toMatchObject({ code: 'INPUT_NOT_FOUND' });
  await expect(readCutList(path())).rejects.toMatchObject({ code: 'INPUT_UNREADABLE' });
  await expect(readCutList(path('large.csv'))).rejects.toMatchObject({ code: 'LIMIT_EXCEEDED' });
});

test('a file that appears after its name was reserved is not replaced', async () => {
  const output = await reserveOutput(path('late.txt'));
  writeFileSync(path('late.txt'), 'theirs');
  await expect(output.save('ours')).rejects.toMatchObject({ code: 'OUTPUT_EXISTS' });
  expect(readFileSync(path('late.txt'), 'utf8')).toBe('theirs');
});

test('timecodes are read by the recording, and refused for recordings that differ', async () => {
  const clip = ['-f', 'lavfi', '-i', 'color=s=32x32:r=25:d=4', '-c:v', 'mpeg4', '-timecode'];
  const [a, b, list] = [path('a.mov'), path('b.mov'), path('timecodes.csv')];
  await ffmpeg([...clip, '10:00:00:00', a]);
  await ffmpeg([...clip, '10:00:01:00', b]);
  writeFileSync(list, 'In,Out\n10:00:01:00,10:00:03:05\n');
  expect((await readCutList(list, { inputs: [a, a] })).keep).toEqual([{ start: 1, end: 3.2 }]);
  await expect(readCutList(list, { inputs: [a, b] })).rejects.toThrow(/do not mean in .*b\.mov/);
});
