import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { EVERY_FRAME } from '../../../test/support/inspect.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const [SIDE, FPS] = [192, 25];
const FRAME_BYTES = 1.5 * SIDE ** 2;
/** A detailed still with a small moving picture in its top left corner, as a slide with a camera is. */
const SLIDE = `color=gray:s=${SIDE}x${SIDE}:r=${FPS}:d=10,noise=alls=60[a];testsrc2=s=32x32:r=${FPS}:d=10[b];[a][b]overlay`;
/** The keyframes are 0 and 200. The third cut is one too many to anchor, and the fifth takes a keyframe away. */
const KEPT = [
  [0, 31],
  [42, 70],
  [83, 110],
  [121, 150],
  [160, 190],
  [210, 250],
];

async function lumas(file) {
  const { stdout, log } = await ffmpeg(['-i', file, ...EVERY_FRAME, '-f', 'rawvideo', '-']);
  expect(log).toBe('');
  const count = stdout.length / FRAME_BYTES;
  return Array.from({ length: count }, (_, at) => stdout.subarray(at * FRAME_BYTES, at * FRAME_BYTES + SIDE ** 2));
}

const psnrDb = (a, b) =>
  10 * Math.log10((255 ** 2 * a.length) / a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0));

test.each([
  ['pyramid.mp4', ['-preset', 'medium']],
  ['baseline.mkv', ['-profile:v', 'baseline', '-preset', 'veryfast']],
])(
  'a cut in the still picture of %s needs no keyframe, unless two such came before or one is cut',
  async (name, args) => {
    const [input, output] = [path(name), path(`cut-${name}`)];
    await ffmpeg(['-f', 'lavfi', '-i', SLIDE, '-c:v', 'libx264', ...args, '-g', 200, '-sc_threshold', 0, input]);
    const keep = KEPT.map(([start, end]) => ({ start: start / FPS, end: end / FPS }));
    await removeOnRoute('copy', { input, output, cutList: { version: 1, keep } });

    const [source, cut] = await Promise.all([lumas(input), lumas(output)]);
    const expected = KEPT.flatMap(([start, end]) => source.slice(start, end));
    expect(cut.length).toBe(expected.length);
    expect(Math.min(...cut.map((luma, at) => psnrDb(luma, expected[at])))).toBeGreaterThanOrEqual(40);
    const { packets } = await ffprobe(output, ['-show_entries', 'packet=flags']);
    expect(packets.filter(({ flags }) => flags.startsWith('K')).length).toBe(3);
  },
);
