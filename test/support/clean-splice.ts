import { expect } from 'vitest';
import { expectConforming } from './conformance.js';
import { ffmpeg, ffprobe } from './ffmpeg.js';
import { EVERY_FRAME, inspect } from './inspect.js';
import { removeOnRoute } from './routes.js';

const FPS = 30;

/** Every frame's samples, as they are decoded. */
async function samplesOf(file, { pix_fmt, width, height }) {
  const { stdout } = await ffmpeg(['-i', file, '-an', ...EVERY_FRAME, '-f', 'rawvideo', '-']);
  const isDeep = pix_fmt.endsWith('10le');
  const samples = isDeep ? new Uint16Array(new Uint8Array(stdout).buffer) : stdout;
  const length = width * height * (pix_fmt.includes('422') ? 2 : 1.5);
  return { peak: isDeep ? 1023 : 255, frame: (index) => samples.subarray(index * length, (index + 1) * length) };
}

function psnrDb(a, b, peak) {
  const squares = a.reduce((sum, sample, i) => sum + (sample - b[i]) ** 2, 0);
  return 10 * Math.log10((peak ** 2 * a.length) / squares);
}

/** For each time, the checksums of the frames from a seek there to the end. */
async function md5sFrom(file, times) {
  const { stdout, log } = await ffmpeg([
    ...times.flatMap((seconds) => ['-ss', seconds, '-i', file]),
    ...times.flatMap((_, index) => ['-map', `${index}:v`]),
    ...[...EVERY_FRAME, '-f', 'framemd5', '-'],
  ]);
  expect(log).toBe('');
  const lines = stdout.toString().split('\n');
  return times.map((_, index) => lines.filter((line) => line.startsWith(`${index},`)).map((line) => line.slice(-32)));
}

/** Cuts on the copy route and asserts all that a clean splice means, for a recording at 30 frames a second. */
export async function expectCleanSplice(input, copied, { hasStandIns, ...options } = {}) {
  const encoded = `${copied}.mkv`;
  const result = await removeOnRoute('copy', { ...options, input, output: copied });
  await removeOnRoute('encode', { input, output: encoded, cutList: options.cutList });
  const [source, output, reference] = await Promise.all([input, copied, encoded].map((file) => inspect(file)));
  const [[before], [after]] = [source.video, output.video];
  // The scaler that reads frame numbers complains of any full-range format.
  expect(output.log.replace(/.*deprecated pixel format.*\n|.*Last message repeated.*\n/g, '')).toBe('');
  expect(after.numbers).toEqual(reference.video[0].numbers);
  for (const key of ['codec_name', 'profile', 'pix_fmt', 'color_transfer', 'color_primaries']) {
    expect(after.stream[key], key).toBe(before.stream[key]);
  }
  if (['h264', 'hevc'].includes(after.stream.codec_name)) await expectConforming(copied);

  const isIdentical = after.frames.map(({ number, md5 }) => md5 === before.frames[number].md5);
  const identicalFrames = isIdentical.filter(Boolean).length;
  if (hasStandIns) expect(identicalFrames).toBeLessThanOrEqual(result.copiedFrames);
  else expect(identicalFrames).toBe(result.copiedFrames);
  const [original, cut] = await Promise.all([input, copied].map((file) => samplesOf(file, before.stream)));
  const psnrs = after.numbers.map((number, i) => psnrDb(original.frame(number), cut.frame(i), cut.peak));
  expect(Math.min(...psnrs)).toBeGreaterThanOrEqual(40);

  const beats = after.frames.map(({ seconds }, i) => Math.abs(seconds - after.frames[0].seconds - i / FPS));
  expect(Math.max(...beats)).toBeLessThan(0.0015);
  const { packets } = await ffprobe(copied, ['-select_streams', 'v', '-show_entries', 'packet=pts,dts,flags']);
  expect(packets.length).toBe(after.frames.length);
  expect(packets.filter(({ pts, dts }, i) => dts > pts || dts <= packets[i - 1]?.dts)).toEqual([]);

  // MPEG-TS has no index, so ffmpeg may land after the keyframe that it needs.
  if (!copied.endsWith('.ts')) {
    // None is a leading frame of a copied open group: ffmpeg's seek skips those in any file, cut or not.
    const isLeading = ({ pts }, at) => pts < packets.findLast(({ flags }, i) => i <= at && flags[0] === 'K').pts;
    const shown = packets.map((packet, at) => ({ ...packet, isLeading: isLeading(packet, at) }));
    shown.sort((a, b) => a.pts - b.pts);
    const targets = (hasStandIns ? [0.05, 0.3, 0.4, 0.5, 0.6, 0.75, 0.85] : [0.05, 0.4, 0.5, 0.75]).map((share) =>
      shown.findIndex((frame, index) => index >= share * shown.length && !frame.isLeading),
    );
    const times = targets.map((index) => after.frames[index].seconds - output.format.start_time - 0.4 / FPS);
    const md5s = after.frames.map(({ md5 }) => md5);
    expect(await md5sFrom(copied, times)).toEqual(targets.map((index) => md5s.slice(index)));
  }
  return { result, isIdentical, numbers: after.numbers, stream: after.stream };
}
