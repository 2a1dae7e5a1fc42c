import { writeFile } from 'node:fs/promises';
import { execa } from 'execa';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { launchChromium } from '../../scripts/checks/chromium.mjs';
import { scratchFolder } from '../support/ffmpeg.js';
import {
  decodeH264,
  expectRightH264Cut,
  FPS,
  psnrDb,
  range,
  readSource,
  SIZE,
  sequenceSets,
} from '../support/h264-cut.js';
import { inspect } from '../support/inspect.js';
import { drawFrame } from '../support/picture.js';
import { playInChromium } from '../support/playback.js';
import { removeOnRoute } from '../support/routes.js';

const path = scratchFolder();
const FRAME_COUNT = 100;
const SPANS = [
  [7, 31],
  [44, 68],
  [75, 97],
];
const frames = range(0, FRAME_COUNT).map((number) => drawFrame(number, 0, SIZE.width, SIZE.height));

let browser;
beforeAll(async () => {
  browser = await launchChromium();
});
afterAll(() => browser?.close());

/** Seeks backward, so that each seek starts the decoder again. */
async function expectChromiumPlays(file) {
  const shown = (await inspect(file)).video[0].frames;
  const targets = shown.filter(({ seconds }, at) => at % 3 === 0 && shown[at + 1]?.seconds - seconds > 0.01).reverse();
  const played = await playInChromium(
    browser,
    file,
    targets.map(({ seconds }) => seconds + 0.005),
  );
  expect(played.totalVideoFrames).toBe(shown.length);
  expect(played.numbers).toEqual(targets.map(({ number }) => number));
}

test.each([
  ['one slice', []],
  ['three slices', ['slice-mode=n-slices', 'num-slices=3']],
])('a recording by OpenH264 in %s is copied after stand-ins, and Chromium plays it', async (name, settings) => {
  await writeFile(path('frames.yuv'), frames);
  const stages = [
    ['filesrc', 'location=frames.yuv'],
    ['rawvideoparse', 'format=i420', `width=${SIZE.width}`, `height=${SIZE.height}`, `framerate=${FPS}/1`],
    ['openh264enc', 'gop-size=250', 'bitrate=400000', 'scene-change-detection=false', ...settings],
    ...[['h264parse'], ['mp4mux'], ['filesink', 'location=openh264.mp4']],
  ];
  await execa('gst-launch-1.0', ['-q', ...stages.flatMap((stage) => ['!', ...stage]).slice(1)], { cwd: path() });
  const source = await readSource(path('openh264.mp4'), FRAME_COUNT);
  const cut = await expectRightH264Cut(source, SPANS, path(`${name}.mp4`), { hasSound: false });
  expect(cut.sequenceSetCount).toBe(1);
  expect(cut.encodedFrames).toBeLessThanOrEqual(2 * SPANS.length);
  await expectChromiumPlays(cut.path);
});

/** Runs in the page. Records the frames, as they are drawn in real time. */
async function recordCanvas({ lumas, width, height, mimeType, frameMs }) {
  const canvas = Object.assign(document.body.appendChild(document.createElement('canvas')), { width, height });
  const context = canvas.getContext('2d');
  const recorder = new MediaRecorder(canvas.captureStream(), { mimeType, videoBitsPerSecond: 400_000 });
  const recorded = new Promise((done) => recorder.addEventListener('dataavailable', ({ data }) => done(data)));
  recorder.start();
  for (const luma of lumas) {
    const gray = atob(luma);
    const rgba = new Uint8ClampedArray(4 * gray.length).map((_, i) => (i % 4 === 3 ? 255 : gray.charCodeAt(i >> 2)));
    context.putImageData(new ImageData(rgba, width), 0, 0);
    await new Promise((done) => setTimeout(done, frameMs));
    await new Promise(requestAnimationFrame);
  }
  recorder.stop();
  return [...new Uint8Array(await (await recorded).arrayBuffer())];
}

test.each([
  ['mp4', 'video/mp4;codecs=avc1'],
  ['mkv', 'video/x-matroska;codecs=avc1'],
])(
  "a recording by Chromium's MediaRecorder in .%s is copied after stand-ins, and plays",
  async (extension, mimeType) => {
    const page = await browser.newPage();
    const lumas = frames.map((frame) => frame.toString('base64', 0, SIZE.width * SIZE.height));
    const bytes = await page.evaluate(recordCanvas, { lumas, ...SIZE, mimeType, frameMs: 1000 / FPS });
    await page.close();
    const [input, output] = [path(`recorded.${extension}`), path(`recorded-${extension}-cut.mp4`)];
    await writeFile(input, Buffer.from(bytes));

    // A busy machine drops frames and stretches others, so spans go by the times that the frames got.
    const before = (await inspect(input)).video[0];
    const timeOf = (number) => before.frames[Math.floor((number * before.frames.length) / FRAME_COUNT)].seconds;
    const cutList = { version: 1, keep: SPANS.map(([first, end]) => ({ start: timeOf(first), end: timeOf(end) })) };
    const result = await removeOnRoute('copy', { input, output, cutList });
    await removeOnRoute('encode', { input, output: path(`encoded-${extension}.mp4`), cutList });
    const [{ video }, encoded] = [await inspect(output), await inspect(path(`encoded-${extension}.mp4`))];
    expect(video[0].numbers).toEqual(encoded.video[0].numbers);
    expect(result.encodedFrames).toBeLessThanOrEqual(2 * SPANS.length);

    const [source, cut] = [
      await decodeH264(input, before.frames.length),
      await decodeH264(output, video[0].frames.length),
    ];
    const scores = video[0].numbers.map((n, at) => psnrDb(cut.frames[at], source.frames[before.numbers.indexOf(n)]));
    expect(cut.log).toBe('');
    expect(Math.min(...scores)).toBeGreaterThanOrEqual(40);
    expect(sequenceSets(cut.stream).size).toBe(1);
    await expectChromiumPlays(output);
  },
);
