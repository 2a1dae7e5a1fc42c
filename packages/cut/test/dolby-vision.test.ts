import { createWriteStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { removeSilence } from '@hushcut/core';
import { beforeAll, expect, test } from 'vitest';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { addDolbyVision } from '../../../test/support/dolby.mjs';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { unitsInPackets, x265 } from '../../../test/support/hevc.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { warningsOnRoute } from '../../../test/support/warnings.js';

const path = scratchFolder();
const RPU = 62;
const AMBIENT_LIGHT = Buffer.from('002fe9a03d134042', 'hex');
const HLG = ['-color_primaries', 'bt2020', '-color_trc', 'arib-std-b67', '-colorspace', 'bt2020nc'];

beforeAll(async () => {
  await makeRecording(path('hlg.mov'), {
    seconds: 3,
    sound: [
      [0, 0.7],
      [1.8, 3],
    ],
    width: 128,
    height: 72,
    videoArgs: [
      // After a seek to an open GOP, ffmpeg complains of the RPUs of the frames that it skips, in any file.
      ...[...x265('open-gop=0'), ...HLG, '-pix_fmt', 'yuv420p10le', '-tag:v', 'hvc1'],
      ...['-metadata', 'com.apple.quicktime.model=Phone', '-movflags', '+use_metadata_tags'],
    ],
  });
  await dolby('phone.mov', { otherBoxes: { amve: AMBIENT_LIGHT } });
});

async function dolby(name, options, from = 'hlg.mov') {
  await addDolbyVision(path(from), path(name), options);
  return path(name);
}

/** The last unit of each packet, in display order. Each must be the packet's only RPU. */
async function rpusOf(file) {
  const { packets } = await ffprobe(file, ['-select_streams', 'v', '-show_entries', 'packet=pts,size']);
  const units = await unitsInPackets(file);
  expect(units.filter(([first]) => first >> 1 === RPU).length).toBe(packets.length);
  for (const packet of packets) {
    for (let left = packet.size; left > 0; left -= 4 + packet.last.length) packet.last = units.shift();
  }
  return packets.sort((a, b) => a.pts - b.pts).map(({ last }) => last.toString('hex'));
}

async function boxOf(file, type) {
  const bytes = await readFile(file);
  const at = bytes.indexOf(type, bytes.indexOf('hvcC')) - 4;
  return at < 0 ? undefined : bytes.subarray(at, at + bytes.readUInt32BE(at));
}

/** Resolves to the numbers of the frames shown. */
async function expectDolbyVisionOf(source, output) {
  const { video, log } = await inspect(output);
  expect(log).toBe('');
  const [{ numbers }] = video;
  const original = await rpusOf(source);
  expect(await rpusOf(output)).toEqual(numbers.map((number) => original[number]));
  expect(await boxOf(output, 'dvvC')).toEqual(await boxOf(source, 'dvvC'));
  return numbers;
}

test('a clean splice has on each frame the RPU of the frame that it shows, and the boxes and tags of its source', async () => {
  const { result } = await expectCleanSplice(path('phone.mov'), path('cut.mov'));
  expect(result.copiedFrames).toBeGreaterThan(15);
  expect(result.encodedFrames).toBeGreaterThan(0);
  await expectDolbyVisionOf(path('phone.mov'), path('cut.mov'));
  expect((await boxOf(path('cut.mov'), 'amve')).subarray(8)).toEqual(AMBIENT_LIGHT);
  expect((await ffprobe(path('cut.mov'))).format.tags['com.apple.quicktime.model']).toBe('Phone');
});

test('so has a sped-up pause, in an MP4 with its index first', async () => {
  const output = path('sped.mp4');
  const options = { input: path('phone.mov'), output, silentSpeed: 3, encoderArgs: ['-movflags', '+faststart'] };
  expect(await warningsOnRoute('copy', options)).toEqual([]);
  const numbers = await expectDolbyVisionOf(path('phone.mov'), output);
  expect(numbers.filter((number, index) => number - numbers[index - 1] === 3).length).toBeGreaterThan(3);
  const bytes = await readFile(output);
  expect(bytes.indexOf('moov')).toBeLessThan(bytes.indexOf('mdat'));
  expect((await ffprobe(output)).format.tags['com.apple.quicktime.model']).toBe('Phone');
});

test('so has a last still, each time that it is shown, in open GOPs', async () => {
  await ffmpeg([
    ...['-t', 1.9, '-i', path('hlg.mov'), '-i', path('hlg.mov'), '-map', '0:v', '-map', '1:a', '-c:a', 'aac'],
    ...[...x265(), '-tag:v', 'hvc1', path('short.mp4')],
  ]);
  const input = await dolby('still.mp4', {}, 'short.mp4');
  await warningsOnRoute('copy', { input, output: path('still-cut.mp4') });
  const numbers = await expectDolbyVisionOf(input, path('still-cut.mp4'));
  expect(numbers.at(-1)).toBe(numbers.at(-3));
});

test('an RPU that names the mapping of an earlier one gets that mapping itself', async () => {
  const input = await dolby('referring.mov', { mappingEvery: 7, refersBack: true });
  await warningsOnRoute('copy', { input, output: path('referring-cut.mov') });
  await expectDolbyVisionOf(await dolby('spelt-out.mov', { mappingEvery: 7 }), path('referring-cut.mov'));
});

test.each([
  ['a stream of Matroska', 'a.mkv', {}, (file) => ({ output: createWriteStream(file), format: 'mkv' })],
  ['a fragmented file', 'b.mp4', {}, () => ({ encoderArgs: ['-movflags', 'frag_keyframe'] })],
  ['a stream', 'c.mp4', {}, (file) => ({ output: createWriteStream(file), format: 'mp4' })],
  ['a cut of compressed metadata', 'd.mp4', { compression: 1 }, () => ({})],
])('%s gets the copied picture without RPUs, and a warning', async (_, name, kind, optionsFor) => {
  const [input, output] = [await dolby(`${name}.mov`, kind), path(name)];
  const warnings = await warningsOnRoute('copy', { input, output, ...optionsFor(output) });
  expect(warnings.filter((text) => text.startsWith('left out Dolby Vision'))).toHaveLength(1);
  const types = (await unitsInPackets(output)).map(([first]) => first >> 1);
  expect(types.length).toBeGreaterThan(45);
  expect(types).not.toContain(RPU);
  expect(await boxOf(output, 'dvvC')).toBeUndefined();
});

test('Matroska keeps the RPUs, and the record that declares them', async () => {
  const [input, output] = [path('phone.mov'), path('cut.mkv')];
  expect(await warningsOnRoute('copy', { input, output })).toEqual([]);
  const original = await rpusOf(input);
  expect(await rpusOf(output)).toEqual((await inspect(output)).video[0].numbers.map((number) => original[number]));
  expect((await readFile(output)).includes((await boxOf(input, 'dvvC')).subarray(8))).toBe(true);
});

test('encoding says that it drops Dolby Vision', async () => {
  const warnings = await warningsOnRoute('encode', { input: path('phone.mov'), output: path('encoded.mp4') });
  expect(warnings).toEqual([expect.stringContaining('left out Dolby Vision')]);
  expect(await boxOf(path('encoded.mp4'), 'dvvC')).toBeUndefined();
});

test('a profile whose picture cannot be shown alone is refused, but not its sound', async () => {
  const input = await dolby('five.mov', { profile: 5, compatibility: 0 });
  await expect(removeSilence({ input, output: path('five.mkv') })).rejects.toThrow('Dolby Vision profile 5');
  expect(await removeSilence({ input, output: path('five.wav') })).toMatchObject({ route: 'audio' });
});
