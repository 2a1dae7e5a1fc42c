import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { openVideo } from '@hushcut/frames';
import { describe, expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { decodePlainly, patch, probeVideo, record, VIDEOS } from './odd-videos.js';

const path = scratchFolder();
const MODES = ['auto', 'seek', 'sequential'];

async function open(file, mode, onLog) {
  const video = await openVideo(file, { mode, pixelFormat: 'rgb24', onLog });
  onTestFinished(() => video.close());
  return video;
}

/** A list that gains the command of each ffmpeg that decodes the file itself, not packets picked from it. */
function watchFullDecodes(file) {
  const commands = [];
  const note = ({ program, command }) => {
    const readsFile = program === 'ffmpeg' && command.some((arg) => arg.endsWith(file));
    if (readsFile && !command.includes('copy')) commands.push(command.join(' '));
  };
  subscribe('hushcut:process:start', note);
  onTestFinished(() => void unsubscribe('hushcut:process:start', note));
  return commands;
}

function split(data, frameBytes) {
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.byteLength);
  expect(bytes.length % frameBytes, 'bytes after the last whole frame').toBe(0);
  return Array.from({ length: bytes.length / frameBytes }, (_, i) =>
    bytes.subarray(i * frameBytes, (i + 1) * frameBytes),
  );
}

/** Compares by place in the plain decode, so that a failure says which frame came instead, or -1 for none of them. */
function expectFrames(actual, indices, frames) {
  const wanted = indices.map((index) => (index < 0 ? index + frames.length : index));
  const found = actual.map((data, at) =>
    frames[wanted[at]]?.equals(data) ? wanted[at] : frames.findIndex((frame) => frame.equals(data)),
  );
  expect(found.join(), 'the frames that came').toBe(wanted.join());
}

async function expectIteration(video, frames) {
  const [indices, pictures] = [[], []];
  for await (const { index, data } of video) {
    indices.push(index);
    pictures.push(data);
  }
  expect(indices).toEqual([...frames.keys()]);
  expectFrames(pictures, indices, frames);
}

/** Unsorted, repeated and negative, with both ends and both sides of a keyframe, and leaving whole groups out. */
function scatter(packets, frameCount) {
  const keys = packets.filter(({ isKey }) => isKey);
  const key = keys[Math.floor(keys.length / 2)];
  const place = packets.indexOf(key) - (packets.length - frameCount);
  // The frames of an open group that are shown before its keyframe follow it in the file.
  const around = [3, -1, 0, 1, 2, 5].map((step) => Math.max(0, place + step) % frameCount);
  return [frameCount - 1, ...around, 0, -2, around[0], -frameCount, 5];
}

describe.each(VIDEOS)('$name in .$extension', (kind) => {
  const { name, extension, make, check, mayNeedFullDecode, size = [32, 64] } = kind;
  const frameBytes = size[0] * size[1] * 3;
  const fixture = once(async () => {
    const file = path(`${name.replace(/\W+/g, '-')}.${extension}`);
    await make(file);
    const [probed, reference] = await Promise.all([probeVideo(file), decodePlainly(file)]);
    const frames = split(reference, frameBytes);
    return { ...probed, file, reference, frames, frameCount: frames.length };
  });

  test('is what its name says', async () => {
    const video = await fixture();
    expect(video.frameCount).toBeGreaterThan(5);
    await check(video);
  });

  test.each(MODES)('has the frames of a plain decode in %s mode', async (mode) => {
    const { file, packets, frames } = await fixture();
    const fullDecodes = watchFullDecodes(file);
    const log = [];
    const video = await open(file, mode, (line) => log.push(line));
    expect.soft(video.length, 'length').toBe(frames.length);
    expectFrames([(await video.get(-1)).data], [-1], frames);

    const indices = scatter(packets, frames.length);
    const { data, shape } = await video.getBatch(indices);
    expect(shape).toEqual([indices.length, ...size, 3]);
    expectFrames(split(data, frameBytes), indices, frames);
    if (mode === 'seek' && !mayNeedFullDecode) expect(fullDecodes, log.join('\n')).toEqual([]);
    if (mode === 'sequential') expect(fullDecodes).not.toEqual([]);
    expect(await video.countFrames(), 'countFrames').toBe(frames.length);
    // Iteration is the same in every mode.
    if (mode === 'auto') await expectIteration(video, frames);
  });
});

test.each(['mp4', 'mkv'])('seeking in .%s decodes no group between those that it needs', async (extension) => {
  const file = path(`spoiled.${extension}`);
  await record()(file);
  const { packets } = await probeVideo(file);
  const { offset, size } = packets[24];
  expect(packets[24].isKey).toBe(true);
  // The headers stay whole, so that only a decoder can notice.
  patch(file, (bytes) => bytes.fill(0, offset + Math.floor(size / 4), offset + size));
  const frames = split(await decodePlainly(file), 32 * 64 * 3);
  const indices = [23, 37, -1];

  async function complaints(mode) {
    const log = [];
    const { data } = await (await open(file, mode, (line) => log.push(line))).getBatch(indices);
    expectFrames(split(data, 32 * 64 * 3), indices, frames);
    return log.filter((line) => /error|corrupt|from its start/i.test(line));
  }
  expect(await complaints('sequential')).not.toEqual([]);
  expect(await complaints('seek')).toEqual([]);
});
