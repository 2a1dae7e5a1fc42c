import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { execa } from 'execa';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { sharedScreen } from '../../bench/long-term.mjs';
import { launchChromium } from '../../scripts/checks/chromium.mjs';
import { scratchFolder } from '../support/ffmpeg.js';
import { expectRightH264Cut, MOSTLY_STILL, readSource } from '../support/h264-cut.js';
import { inspect } from '../support/inspect.js';
import { recordLongTerm } from '../support/long-term.js';
import { playInChromium } from '../support/playback.js';
import { makeRecording } from '../support/recording.js';
import { removeOnRoute } from '../support/routes.js';

const path = scratchFolder();
const [WIDTH, HEIGHT, FPS] = [128, 64, 30];
const x264 = (params, profile = 'high') => [
  ...['-c:v', 'libx264', '-preset', 'medium', '-profile:v', profile],
  ...['-x264-params', `keyint=14:scenecut=0:b-adapt=0:${params}`],
];
const SOURCES = {
  'baseline.mp4': x264('bframes=0:keyint=120', 'baseline'),
  'no-b-frames.mp4': x264('bframes=0:keyint=120'),
  'closed.mp4': x264('open-gop=0'),
  'open.mp4': x264('open-gop=1'),
  'stand-ins.mp4': x264('keyint=120'),
  'vp8.webm': ['-c:v', 'libvpx', '-g', 14, '-deadline', 'realtime', '-cpu-used', -8],
  'vp9.webm': ['-c:v', 'libvpx-vp9', '-g', 14, '-deadline', 'realtime', '-cpu-used', 8],
};

/** The rest of the H.264 is copied again inside a GOP, after stand-ins. */
const EXACT = ['closed.mp4', 'open.mp4'];

async function makeCut(name) {
  const description = { width: WIDTH, height: HEIGHT, frameRate: FPS, videoArgs: SOURCES[name] };
  const { path: input } = await makeRecording(path(name), description);
  const result = await removeOnRoute('copy', { input, output: path(`cut-${name}`), exactCopy: EXACT.includes(name) });
  expect(result.copiedFrames).toBeGreaterThan(result.encodedFrames);
  expect(result.encodedFrames).toBeGreaterThan(0);
  return { source: await inspect(input), output: await inspect(path(`cut-${name}`)) };
}
const cuts = {};
const cutOf = (name) => (cuts[name] ??= makeCut(name));

describe('Chromium', () => {
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  const PLAYED = ['closed.mp4', 'open.mp4', 'stand-ins.mp4', 'baseline.mp4', 'vp8.webm', 'vp9.webm'];

  test.each(PLAYED)('plays a cut of %s to its end, and seeks in it', async (name) => {
    const { source, output } = await cutOf(name);
    const { frames, numbers } = output.video[0];
    // Backward, so that every seek starts the decoder again: both sides of each cut, and every fifth frame.
    const isAtCut = (at) => numbers[at + 1] - numbers[at - 1] !== 2;
    const isInSeam = ({ number, md5 }) => md5 !== source.video[0].frames[number].md5;
    // Chromium cannot start at a recovery point, in the source either. The one after a seam has become an IDR.
    const canSeek = (at) => name !== 'open.mp4' || frames.slice(Math.max(0, at - 9), at + 1).some(isInSeam);
    const targets = frames.filter((_, at) => canSeek(at) && (isAtCut(at) || at % 5 === 0)).reverse();
    expect(new Set(targets.map(isInSeam))).toEqual(new Set([true, false]));
    const seekSeconds = targets.map(({ seconds }) => seconds + 0.5 / FPS);
    const played = await playInChromium(browser, path(`cut-${name}`), seekSeconds);
    expect(Math.abs(played.duration - frames.length / FPS)).toBeLessThan(0.05);
    expect(played.totalVideoFrames).toBe(frames.length);
    expect(played.numbers).toEqual(targets.map(({ number }) => number));
  });
});

async function decodeWithOpenH264(name) {
  const stages = ['qtdemux', 'h264parse', 'openh264dec', 'video/x-raw,format=I420'].flatMap((stage) => ['!', stage]);
  const pipeline = ['filesrc', `location=${name}`, ...stages, '!', 'filesink', `location=${name}.yuv`];
  await execa('gst-launch-1.0', ['-q', ...pipeline], { cwd: path() });
  const raw = await readFile(path(`${name}.yuv`));
  const size = WIDTH * HEIGHT * 1.5;
  const md5 = (bytes) => createHash('md5').update(bytes).digest('hex');
  return Array.from({ length: raw.length / size }, (_, at) => md5(raw.subarray(at * size, (at + 1) * size)));
}

describe('OpenH264', () => {
  const hashes = ({ video }) => video[0].frames.map(({ md5 }) => md5);

  test.each(['baseline.mp4', 'no-b-frames.mp4'])('decodes a cut of %s exactly as ffmpeg does', async (name) => {
    const { source, output } = await cutOf(name);
    expect(await decodeWithOpenH264(name), 'before any cut').toEqual(hashes(source));
    expect(await decodeWithOpenH264(`cut-${name}`)).toEqual(hashes(output));
  });

  test('decodes a cut of long-term references exactly as ffmpeg does', async () => {
    const plan = sharedScreen({ screenFrames: 45, loopFrames: 15 });
    const spans = [
      [3, 25],
      [33, 55],
      [64, 130],
    ];
    const [name, cutName] = ['long-term.mp4', 'cut-long-term.mp4'];
    const filter = `${MOSTLY_STILL},scale=${WIDTH}:${HEIGHT}`;
    const { video } = await recordLongTerm(path(name), { ref: 1 }, spans, plan, { filter, audio: [] });
    const source = await readSource(path(name), video[0].frameCount);
    const cut = await expectRightH264Cut(source, spans, path(cutName), { hasSound: false });
    expect(cut.copiedFrames).toBeGreaterThan(30);
    expect(await decodeWithOpenH264(name), 'before any cut').toEqual(hashes(await inspect(path(name))));
    expect(await decodeWithOpenH264(cutName)).toEqual(hashes(await inspect(path(cutName))));
  });

  // Version 2.3 is no judge of B-frames: it gets some wrong in uncut streams too, and just before an IDR picture.
  test.each([
    ['closed.mp4', 0],
    ['open.mp4', 12],
  ])('decodes the copied frames of %s as ffmpeg does, up to two before a seam', async (name, mostWrong) => {
    const { source, output } = await cutOf(name);
    const [before, after] = [await decodeWithOpenH264(name), await decodeWithOpenH264(`cut-${name}`)];
    const wrongBefore = hashes(source).filter((md5, at) => md5 !== before[at]);
    expect(wrongBefore.length, 'before any cut').toBeLessThanOrEqual(mostWrong);
    expect(after.length).toBe(hashes(output).length);
    const isCopied = hashes(output).map((md5) => hashes(source).includes(md5));
    const checked = [...after.keys()].filter(
      (at) => isCopied.slice(at, at + 3).every(Boolean) && !wrongBefore.includes(hashes(output)[at]),
    );
    expect(checked.length).toBeGreaterThan(after.length / 2);
    expect(checked.map((at) => after[at])).toEqual(checked.map((at) => hashes(output)[at]));
  });
});
