import { createReadStream, readFileSync, writeFileSync } from 'node:fs';
import { probe } from '@hushcut/core';
import { rawOutputWarning } from '@hushcut/ffmpeg/internal';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { ROUTES, removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const SHORT = {
  seconds: 2.5,
  sound: [
    [0, 0.717],
    [1.709, 2.5],
  ],
};
const into = (extension, routes = ROUTES) => routes.map((route) => [route, extension]);
const NO_COPY = ['encode', 'decoded'];

function fixture(name, description, alter) {
  return once(async () => {
    const recording = await makeRecording(path(name), { ...SHORT, ...description });
    alter?.(recording.path);
    return recording;
  });
}

/** Each frame's label is read as a player shows it, so a picture that is turned or flipped wrongly fails here. */
async function cut(route, recording, extension) {
  const file = `${recording.path}.${route}.${extension}`;
  await removeOnRoute(route, { input: recording.path, output: file });
  const output = await inspect(file);
  expectRightCut(recording, output);
  expect(output.log.replace(/\[swscaler.*\n|.*Last message repeated.*\n/g, '')).toBe('');
  return { file, ...output.video[0] };
}

/** Writes the first track's matrix, which ISO 14496-12 applies as (x, y) → (ax + cy, bx + dy). */
const withMatrix =
  ([a, b, c, d]) =>
  (file) => {
    const bytes = readFileSync(file);
    const at = bytes.lastIndexOf('tkhd', bytes.lastIndexOf('vmhd')) + 44;
    for (const [offset, value] of [
      [0, a],
      [4, b],
      [12, c],
      [16, d],
    ])
      bytes.writeInt32BE(value * 65536, at + offset);
    writeFileSync(file, bytes);
  };

describe.each([
  ['a quarter turn', 'transpose=cclock', [0, 1, -1, 0], [...into('mp4'), ['encode', 'nut'], ['encode', 'mkv']]],
  ['three quarter turns', 'transpose=clock', [0, -1, 1, 0], into('mp4', ['copy', 'encode'])],
  ['a half turn', 'hflip,vflip', [-1, 0, 0, -1], into('mov', ['copy'])],
  ['a mirror', 'hflip', [-1, 0, 0, 1], into('mp4', NO_COPY)],
  ['a mirror and a half turn', 'vflip', [1, 0, 0, -1], into('mp4', ['encode'])],
  ['a mirror and a quarter turn', 'transpose=cclock_flip', [0, 1, 1, 0], into('mp4', NO_COPY)],
])('video marked with %s', (name, storedAs, matrix, runs) => {
  const made = fixture(`${name}.mp4`, { outputArgs: ['-vf', storedAs] }, withMatrix(matrix));
  test.each(runs)('is upright after the %s route into .%s', async (route, extension) => {
    const { stream } = await cut(route, await made(), extension);
    if (route !== 'copy') expect([stream.width, stream.height]).toEqual([64, 32]);
  });
});

describe('non-square pixels', () => {
  const made = fixture('wide.mp4', { outputArgs: ['-vf', 'setsar=3/2'] });
  test.each([...into('mp4'), ['copy', 'mkv'], ['encode', 'nut'], ['encode', 'webm']])(
    'keep their shape on the %s route into .%s',
    async (route, extension) => {
      expect((await cut(route, await made(), extension)).stream.sample_aspect_ratio).toBe('3:2');
    },
  );

  test('are turned with the picture', async () => {
    const turned = fixture(
      'wide-turned.mp4',
      { outputArgs: ['-vf', 'transpose=cclock,setsar=4/3'] },
      withMatrix([0, 1, -1, 0]),
    );
    expect((await cut('encode', await turned(), 'mp4')).stream.sample_aspect_ratio).toBe('3:4');
  });
});

describe('an odd size', () => {
  const made = fixture('odd.mkv', { width: 129, height: 65, videoArgs: ['-c:v', 'libvpx', '-b:v', '500k'] });
  test.each([
    ['encode', 'mp4', [128, 64]],
    ['decoded', 'mp4', [128, 64]],
    ['encode', 'webm', [129, 65]],
    ['decoded', 'nut', [129, 65]],
  ])('on the %s route into .%s becomes %j', async (route, extension, size) => {
    const { stream } = await cut(route, await made(), extension);
    expect([stream.width, stream.height]).toEqual(size);
  });
});

async function frameTraits(file, names) {
  const { frames } = await ffprobe(file, ['-select_streams', 'v', '-show_entries', `frame=${names}`]);
  return [...new Set(frames.map((frame) => names.map((name) => frame[name]).join(' ')))];
}

describe.each([
  ['tff', 'mp4', [...into('mp4'), ['copy', 'mkv']], '1 1'],
  ['bff', 'mkv', into('mp4'), '1 0'],
  ['tff', 'ts', into('mp4', ['decoded']), '1 1'],
])('interlaced %s video in .%s', (order, container, runs, traits) => {
  const outputArgs = ['-vf', `setfield=${order}`, '-flags', '+ildct+ilme'];
  const made = fixture(`${order}.${container}`, { height: 64, outputArgs });
  test.each(runs)('has that field order in every frame after the %s route into .%s', async (route, extension) => {
    const { file } = await cut(route, await made(), extension);
    expect(await frameTraits(file, ['interlaced_frame', 'top_field_first'])).toEqual([traits]);
  });
});

test.each([
  ['a file', (file) => file],
  ['a stream', (file) => createReadStream(file)],
])('DV from %s stays interlaced, though only its frames say so', async (name, open) => {
  const [input, output] = [path(`${name}.avi`), path(`${name}.dv.mp4`)];
  const sources = ['testsrc2=s=720x576:r=25:d=0.3,setfield=bff', 'sine=r=48000:d=0.3'];
  const codecs = ['-c:v', 'dvvideo', '-pix_fmt', 'yuv420p', '-c:a', 'pcm_s16le'];
  await ffmpeg([...sources.flatMap((source) => ['-f', 'lavfi', '-i', source]), ...codecs, input]);
  await removeOnRoute('decoded', { input: open(input), output });
  expect(await frameTraits(output, ['interlaced_frame', 'top_field_first'])).toEqual(['1 0']);
});

/** Older versions of ffmpeg take the tags from the options, and newer ones from the frames. */
const tagged = (primaries, transfer, matrix) => [
  ...['-vf', `setparams=color_primaries=${primaries}:color_trc=${transfer}:colorspace=${matrix}`],
  ...['-color_primaries', primaries, '-color_trc', transfer, '-colorspace', matrix],
];
const hdr = (transfer) => ['-pix_fmt', 'yuv420p10le', ...tagged('bt2020', transfer, 'bt2020nc')];
const COLOUR_TRAITS = ['pix_fmt', 'color_range', 'color_space', 'color_primaries', 'color_transfer'];
const VP9 = ['-c:v', 'libvpx-vp9', '-cpu-used', 8, '-deadline', 'realtime'];
const FULL_RANGE = ['-vf', 'scale=out_range=pc', '-color_range', 'pc'];

/** Asserts the 8-bit luma of the first frame's black and white blocks, with no conversion of range. */
async function expectLevels(file, isDeep, levels) {
  const { stdout } = await ffmpeg(['-i', file, '-frames:v', 1, '-f', 'rawvideo', '-']);
  const centres = Array.from({ length: 8 }, (_, block) => 20 * 64 + 8 * block + 4);
  const lumas = centres.map((at) => (isDeep ? stdout.readUInt16LE(2 * at) / 4 : stdout[at]));
  expect([Math.min(...lumas), Math.max(...lumas)]).toEqual(levels.map((level) => expect.closeTo(level, -1)));
}

describe.each([
  ['10-bit HLG', 'mp4', { outputArgs: hdr('arib-std-b67') }, into('mp4'), 'yuv420p10le bt2020nc bt2020 arib-std-b67'],
  [
    '10-bit PQ',
    'mkv',
    { outputArgs: hdr('smpte2084') },
    [
      ['decoded', 'mkv'],
      ['encode', 'webm'],
    ],
    'yuv420p10le bt2020nc bt2020 smpte2084',
  ],
  [
    'full-range H.264',
    'mp4',
    { outputArgs: ['-pix_fmt', 'yuvj420p'] },
    [...into('mp4'), ['encode', 'webm']],
    'yuv420p pc',
  ],
  ['full-range VP9', 'mkv', { videoArgs: VP9, outputArgs: FULL_RANGE }, into('mp4'), 'yuv420p pc'],
  ['4:2:2', 'mov', { outputArgs: ['-pix_fmt', 'yuv422p'] }, into('mp4', ['copy', 'encode']), 'yuv422p'],
  [
    '10-bit 4:2:2 at full range',
    'mkv',
    { outputArgs: [...FULL_RANGE, '-pix_fmt', 'yuv422p10le'] },
    into('mp4'),
    'yuv422p10le pc',
  ],
  [
    'BT.709',
    'mp4',
    { outputArgs: tagged('bt709', 'bt709', 'bt709') },
    into('mp4', ['copy']),
    'yuv420p bt709 bt709 bt709',
  ],
])('%s', (name, container, description, runs, colours) => {
  const made = fixture(`${name.replace(/\W/g, '')}.${container}`, description);

  test.each(runs)('keeps its depth, levels and tags on the %s route into .%s', async (route, extension) => {
    const { file } = await cut(route, await made(), extension);
    const found = await frameTraits(file, COLOUR_TRAITS);
    expect(found.map((traits) => traits.replace('yuvj', 'yuv').replace(/ (tv|unknown|(?= |$))/g, ''))).toEqual([
      colours,
    ]);
    await expectLevels(file, colours.includes('p10'), colours.includes('pc') ? [0, 255] : [16, 235]);
  });
});

test.each(['mp4', 'mkv', 'ts'])('colour tags that only the container held are on every frame in .%s', async (to) => {
  const recording = await fixture(`untagged-${to}.mkv`, {})();
  const input = path(`container-colour-${to}.mkv`);
  await ffmpeg(['-i', recording.path, '-c', 'copy', ...tagged('bt709', 'bt709', 'bt709').slice(2), input]);
  await removeOnRoute('copy', { input, output: `${input}.${to}` });
  expect(await frameTraits(`${input}.${to}`, COLOUR_TRAITS.slice(2))).toEqual(['bt709 bt709 bt709']);
});

test('full-range video is brought into the limited range for a codec that has no other', async () => {
  const { path: input } = await fixture('squeezed.mp4', { outputArgs: ['-pix_fmt', 'yuvj420p'] })();
  await removeOnRoute('encode', { input, output: path('mpeg4.mp4'), encoderArgs: ['-c:v', 'mpeg4'] });
  await expectLevels(path('mpeg4.mp4'), false, [16, 235]);
});

describe('raw NUT, which has no colour tags', () => {
  test.each([
    ['HDR', hdr('smpte2084')],
    ['full range', ['-pix_fmt', 'yuvj420p']],
  ])('holds the very pixels of %s video, and the flags in the warning restore its tags', async (name, outputArgs) => {
    const recording = await fixture(`raw ${name}.mp4`, { outputArgs })();
    const source = (await inspect(recording.path)).video[0];
    const file = `${recording.path}.encode.nut`;
    for (const route of NO_COPY) {
      const output = await cut(route, recording, 'nut');
      expect(output.frames.filter(({ number, md5 }) => md5 !== source.frames[number].md5)).toEqual([]);
    }
    const warning = rawOutputWarning((await probe(recording.path)).streams[0]);
    expect(warning).toContain(name);
    await ffmpeg([
      '-i',
      file,
      ...warning.split(': ').at(-1).split(' '),
      '-c:v',
      'libx264',
      '-preset',
      'ultrafast',
      `${file}.mp4`,
    ]);
    expect(await frameTraits(`${file}.mp4`, COLOUR_TRAITS)).toEqual(await frameTraits(recording.path, COLOUR_TRAITS));
  });

  test('is no cause for a warning with ordinary video, but is with interlaced', () => {
    const plain = { pixelFormat: 'yuv420p', colorRange: 'tv', colorSpace: 'bt709', fieldOrder: 'progressive' };
    expect(rawOutputWarning({})).toBeUndefined();
    expect(rawOutputWarning(plain)).toBeUndefined();
    expect(rawOutputWarning({ pixelFormat: 'bgr0', colorRange: 'pc' })).toBeUndefined();
    expect(rawOutputWarning({ ...plain, fieldOrder: 'bb' })).toMatch(/interlaced.*\n.*field_mode=bff.*\+ildct/);
  });
});
