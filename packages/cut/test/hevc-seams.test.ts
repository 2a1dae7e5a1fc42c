import { readFile, writeFile } from 'node:fs/promises';
import { removeSilence } from '@hushcut/core';
import { describe, expect, test } from 'vitest';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { arraysInHeader, drawHevcRecording, unitsInPackets, x265 } from '../../../test/support/hevc.js';
import { makeRecording } from '../../../test/support/recording.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const [VPS, SPS, PPS] = [32, 33, 34];
const HVC1 = ['-tag:v', 'hvc1'];
const SHORT = {
  seconds: 3,
  sound: [
    [0, 0.7],
    [1.8, 3],
  ],
  width: 128,
  height: 72,
};
const record = async (name, description) => (await makeRecording(path(name), { ...SHORT, ...description })).path;

async function expectHvc1(file, stream) {
  expect(stream.codec_tag_string).toBe('hvc1');
  const arrays = arraysInHeader(await readFile(file)).filter(({ type }) => type <= PPS);
  expect(arrays.map(({ type, isComplete, units }) => [type, isComplete, units.length])).toEqual([
    [VPS, true, 1],
    [SPS, true, 1],
    [PPS, true, 2],
  ]);
  expect((await unitsInPackets(file)).filter(([first]) => [VPS, SPS, PPS].includes(first >> 1))).toEqual([]);
}

test.each([
  [0, 'mov', 'mov', HVC1],
  [1, 'mp4', 'mp4', HVC1],
  [2, 'mkv', 'mp4', []],
  [3, 'ts', 'mov', []],
  [4, 'mp4', 'mp4', []],
  [5, 'mov', 'mp4', HVC1],
])(
  "x265's settings drawn from seed %i, from .%s to .%s, are spliced under one SPS as hvc1",
  async (seed, from, to, tag) => {
    const drawn = drawHevcRecording(seed);
    const input = await record(`${seed}.${from}`, { ...drawn, videoArgs: [...drawn.videoArgs, ...tag] });
    const output = path(`${seed}-cut.${to}`);
    const { result, stream } = await expectCleanSplice(input, output, { exactCopy: true });
    expect(result.copiedFrames).toBeGreaterThan(15);
    expect(result.encodedFrames).toBeGreaterThan(0);
    await expectHvc1(output, stream);
  },
);

test('frames whose PPS is not in the header are encoded under hvc1, and copied in Matroska', async () => {
  // x265 then writes a new PPS at each keyframe, with the last group's quantiser.
  const input = await record('changing.mkv', { videoArgs: x265('repeat-headers=1:opt-qp-pps=1:open-gop=0') });
  const tagged = await expectCleanSplice(input, path('changing-cut.mp4'));
  await expectHvc1(path('changing-cut.mp4'), tagged.stream);
  const { result } = await expectCleanSplice(input, path('changing-cut.mkv'));
  expect(result.copiedFrames).toBeGreaterThan(tagged.result.copiedFrames);
});

test('a source whose first packet overrides its header is copied as hev1', async () => {
  const file = await readFile(await record('true.mp4', { videoArgs: x265('repeat-headers=1') }));
  // sign_data_hiding_enabled_flag
  arraysInHeader(file).find(({ type }) => type === PPS).units[0][2] ^= 1;
  await writeFile(path('stale.mp4'), file);
  const { stream, result } = await expectCleanSplice(path('stale.mp4'), path('stale-cut.mp4'));
  expect(stream.codec_tag_string).toBe('hev1');
  expect(result.copiedFrames).toBeGreaterThan(30);
});

const HDR_TAGS = ['-color_primaries', 'bt2020', '-color_trc', 'smpte2084', '-colorspace', 'bt2020nc'];

async function expectOneColour(input) {
  const [tagged, output] = [`${input}-tagged.mkv`, `${input}-cut.mkv`];
  await ffmpeg(['-i', input, '-c', 'copy', ...HDR_TAGS, tagged]);
  expect((await removeOnRoute('copy', { input: tagged, output })).encodedFrames).toBeGreaterThan(0);
  const entries = 'frame=color_primaries,color_transfer,color_space';
  const { frames } = await ffprobe(output, ['-select_streams', 'v', '-show_entries', entries]);
  expect(
    new Set(frames.map((frame) => `${frame.color_primaries} ${frame.color_transfer} ${frame.color_space}`)).size,
  ).toBe(1);
}

test('colour tags that only the container has are the same on every frame', async () => {
  await expectOneColour(await record('untagged.mp4', { videoArgs: x265() }));
});

describe('an SPS that seams cannot share', () => {
  async function recordCropped(name, { tag = [], look = [] } = {}) {
    const whole = await record(`whole-${name}`, { videoArgs: [...x265(), ...look], height: 80 });
    await ffmpeg(['-i', whole, '-c', 'copy', '-bsf:v', 'hevc_metadata=crop_top=2', path(`stale-${name}.ts`)]);
    await ffmpeg(['-i', path(`stale-${name}.ts`), '-c', 'copy', '-bsf:a', 'aac_adtstoasc', ...tag, path(name)]);
    return path(name);
  }

  test('gets seams with their own, the tag hev1, and a message that says why', async () => {
    const messages = [];
    const onMessage = ({ text }) => messages.push(text);
    const input = await recordCropped('cropped.mp4');
    const { stream } = await expectCleanSplice(input, path('cropped-cut.mp4'), { onMessage });
    expect(stream.codec_tag_string).toBe('hev1');
    expect(messages).toContainEqual(expect.stringMatching(/own sequence header.*cropped/));
    await expectOneColour(input);
  });

  test.each([
    ['8 bits becomes H.264', [], { codec_name: 'h264' }],
    ['10 bits stays as it is', ['-pix_fmt', 'yuv420p10le'], { codec_tag_string: 'hvc1', pix_fmt: 'yuv420p10le' }],
  ])('is encoded if it is tagged hvc1, and %s', async (_name, look, expected) => {
    const input = await recordCropped(`apple-${look.length}.mp4`, { tag: HVC1, look });
    const output = `${input}-cut.mp4`;
    const result = await removeSilence({ input, output });
    expect(result).toMatchObject({ route: 'encode', routeReason: expect.stringContaining('hvc1') });
    expect((await ffprobe(output)).streams[0]).toMatchObject(expected);
  });
});
