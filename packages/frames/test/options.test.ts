import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { execa } from 'execa';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { EVERY_FRAME } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { openVideo } from '../src/index.js';

const path = scratchFolder();
const MODES = ['seek', 'sequential'];
const PICKED = [3, 27, 38];
const H264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-g', 10, '-sc_threshold', 0, '-pix_fmt', 'yuv420p'];

/** 40 frames at 10 a second. */
async function make(name, args = H264, picture = 'testsrc2=s=96x64') {
  await ffmpeg(['-f', 'lavfi', '-i', `${picture}:r=10:d=4`, ...args, path(name)]);
  return path(name);
}
const plain = once(() => make('plain.mp4'));
const large = once(() => make('large.mp4', H264, 'testsrc2=s=640x480'));
const odd = once(() => make('odd.webm', ['-c:v', 'libvpx', '-g', 10, '-pix_fmt', 'yuv420p'], 'testsrc=s=51x33'));

async function decoded(file, args = [], indices = PICKED) {
  const output = [...EVERY_FRAME, '-pix_fmt', 'rgb24', ...args, '-f', 'rawvideo', '-'];
  const { stdout } = await ffmpeg(['-i', file, '-map', '0:V:0', ...output]);
  const bytes = stdout.length / 40;
  return Buffer.concat(indices.map((index) => stdout.subarray(index * bytes, (index + 1) * bytes)));
}

/** Each mode must give these bytes by itself, without giving up seeking. */
async function expectFrames(file, options, expected, shape, modes = MODES) {
  for (const mode of modes) {
    const log = [];
    const video = await openVideo(file, { ...options, mode, onLog: (line) => log.push(line) });
    const batch = await video.getBatch(PICKED);
    expect(video.shape).toEqual([40, ...shape]);
    expect(batch.shape).toEqual([3, ...shape]);
    expect(batch.data.equals(expected), mode).toBe(true);
    expect(log.join('\n')).not.toContain('from its start');
  }
}

const failure = (code, words) => ({ code, message: expect.stringContaining(words) });

describe('resize', () => {
  test.each([
    [{ shorterSide: 31 }, 47, 31, 'bicubic'],
    [{ longerSide: 48, algorithm: 'fast-bilinear' }, 48, 32, 'fast_bilinear'],
    [{ width: 33, height: 77, algorithm: 'bilinear' }, 33, 77, 'bilinear'],
    [{ width: 30, algorithm: 'nearest' }, 30, 20, 'neighbor'],
    [{ height: 20, algorithm: 'area' }, 30, 20, 'area'],
    [{ shorterSide: 128, algorithm: 'lanczos' }, 192, 128, 'lanczos'],
  ])('%j is what ffmpeg scales to %ix%i', async (resize, width, height, flags) => {
    const expected = await decoded(await plain(), ['-vf', `scale=${width}:${height}:flags=${flags}`]);
    await expectFrames(await plain(), { resize }, expected, [height, width, 3], ['seek']);
  });

  test('refers to the upright picture', async () => {
    // Versions of ffmpeg differ in how they are told to mark a rotation, so the track's matrix is written here.
    const bytes = readFileSync(await plain());
    const matrixAt = bytes.lastIndexOf('tkhd') + 44;
    for (const [cell, value] of [0, 1, 0, -1, 0].entries()) bytes.writeInt32BE(value * 65_536, matrixAt + 4 * cell);
    writeFileSync(path('turned.mp4'), bytes);
    const expected = await decoded(path('turned.mp4'), ['-vf', 'scale=32:48:flags=bicubic']);
    await expectFrames(path('turned.mp4'), { resize: { width: 32 } }, expected, [48, 32, 3]);
  });
});

describe('pixels', () => {
  test.each([
    ['rgb24', [33, 51, 3]],
    ['rgba', [33, 51, 4]],
    ['gray', [33, 51, 1]],
    ['yuv420p', [51 * 33 + 2 * 26 * 17]],
  ])('%s works at an odd size', async (pixelFormat, shape) => {
    await expectFrames(await odd(), { pixelFormat }, await decoded(await odd(), ['-pix_fmt', pixelFormat]), shape);
  });

  test('follow a matrix and range that only the container states', async () => {
    const tagged = path('tagged.mkv');
    await ffmpeg(['-i', await plain(), '-c', 'copy', '-colorspace', 'bt709', '-color_range', 'pc', tagged]);
    await expectFrames(tagged, {}, await decoded(tagged), [64, 96, 3]);
    await expectFrames(tagged, { pixelFormat: 'gray' }, await decoded(tagged, ['-pix_fmt', 'gray']), [64, 96, 1]);
  });

  test('follow the matrix and range of the bitstream', async () => {
    const tagged = await make('tagged.mp4', [...H264, '-x264-params', 'colormatrix=bt709:fullrange=on']);
    const expected = await decoded(tagged);
    expect(expected.equals(await decoded(await plain()))).toBe(false);
    await expectFrames(tagged, {}, expected, [64, 96, 3]);
  });
});

describe('filter', () => {
  test('comes before the resize, and sets the shape', async () => {
    const filter = 'crop=40:20:8:8,pad=60:30';
    const expected = await decoded(await plain(), ['-vf', `${filter},scale=30:15:flags=bicubic`]);
    await expectFrames(await plain(), { filter, resize: { longerSide: 30 } }, expected, [15, 30, 3]);
  });

  test.each(MODES)('sees the time from the start of the recording, in %s mode', async (mode) => {
    const file = path(`late-${mode}.ts`);
    const sound = ['-f', 'lavfi', '-i', 'sine=d=5'];
    await ffmpeg([...sound, '-itsoffset', 1, '-i', await plain(), '-c:v', 'copy', '-c:a', 'mp2', file]);
    const video = await openVideo(file, { mode, pixelFormat: 'gray', filter: "format=gray,geq=lum='T*10+0.5'" });
    const { data } = await video.getBatch(PICKED);
    expect(PICKED.map((_, slot) => data[slot * 96 * 64])).toEqual([13, 37, 48]);
    expect(video.timestamps(PICKED).map((seconds) => Math.round(seconds * 10))).toEqual([13, 37, 48]);
  });

  test.each(['fps=10', 'framestep=2', 'tile=2x2'])('%s is refused on opening', async (filter) => {
    await expect(openVideo(await plain(), { filter })).rejects.toMatchObject(
      failure('INVALID_OPTION', 'drops or adds'),
    );
  });

  test.each(MODES)('that drops only a later frame is refused then, in %s mode', async (mode) => {
    const video = await openVideo(await plain(), { mode, filter: "select='not(between(t,2.65,2.75))'" });
    await expect(video.getBatch(PICKED)).rejects.toMatchObject(failure('INVALID_OPTION', 'drops or adds'));
  });

  test('that ffmpeg does not know is named', async () => {
    const opening = openVideo(await plain(), { filter: 'nonesuch' });
    await expect(opening).rejects.toMatchObject(failure('INVALID_OPTION', '"nonesuch" does not work'));
  });
});

describe('indices', () => {
  test('may be negative, unsorted and repeated, or a slice, or a time', async () => {
    const video = await openVideo(await plain());
    const batch = await video.getBatch([-1, 5, 39, 0]);
    expect(batch.indices).toEqual([39, 5, 39, 0]);
    expect(batch.data.equals(await decoded(await plain(), [], [39, 5, 39, 0]))).toBe(true);
    expect((await video.slice(-10, 100, 4)).indices).toEqual([30, 34, 38]);
    expect((await video.slice(5, 2)).shape).toEqual([0, 64, 96, 3]);
    expect(await video.getAt(2.79)).toMatchObject({ index: 27, seconds: 2.7, shape: [64, 96, 3] });
    expect([-1, 0.3, 99].map((seconds) => video.indexAt(seconds))).toEqual([0, 3, 39]);
    expect(video.fps).toBe(10);
  });

  test('too many and irregular for a command line still give their frames', async () => {
    const file = path('many.mp4');
    await ffmpeg(['-f', 'lavfi', '-i', 'color=s=16x16:r=100:d=60,geq=lum=mod(N\\,200):cb=128', '-qp', 0, file]);
    const indices = Array.from({ length: 1990 }, (_, count) => 3 * count + (count % 2));
    const video = await openVideo(file, { mode: 'sequential', pixelFormat: 'yuv420p' });
    const { data } = await video.getBatch(indices);
    expect(indices.map((_, slot) => data[slot * 384])).toEqual(indices.map((index) => index % 200));
  });

  test('out of bounds are an error by default', async () => {
    const video = await openVideo(await plain());
    for (const request of [() => video.get(40), () => video.getBatch([0, -41]), () => video.getAt(4.5)]) {
      await expect(request()).rejects.toMatchObject({ code: 'FRAME_OUT_OF_BOUNDS' });
    }
    await expect(video.get(1.5)).rejects.toMatchObject(failure('INVALID_OPTION', 'whole number'));
  });

  test('out of bounds can be skipped', async () => {
    const video = await openVideo(await plain(), { outOfBounds: 'skip' });
    const batch = await video.getBatch([40, 3, -41]);
    expect(batch).toMatchObject({ indices: [3], shape: [1, 64, 96, 3] });
    expect(batch.data.equals(await decoded(await plain(), [], [3]))).toBe(true);
    await expect(video.get(40)).rejects.toMatchObject({ code: 'FRAME_OUT_OF_BOUNDS' });
  });

  test.each(['rgb24', 'rgba', 'gray', 'yuv420p'])('out of bounds can be black, in %s', async (pixelFormat) => {
    const blank = ['-f', 'lavfi', '-i', 'color=black:s=96x64,format=yuv420p', '-pix_fmt', pixelFormat, '-frames:v', 1];
    const { stdout: black } = await ffmpeg([...blank, '-f', 'rawvideo', '-']);
    const video = await openVideo(await plain(), { outOfBounds: 'black', pixelFormat });
    const real = await decoded(await plain(), ['-pix_fmt', pixelFormat], [3]);
    const batch = await video.getBatch([40, 3, -41]);
    expect(batch.indices).toEqual([40, 3, -41]);
    expect(batch.data.equals(Buffer.concat([black, real, black]))).toBe(true);
  });
});

describe('refuses', () => {
  test.each([
    [{ resize: { shorterSide: 8, longerSide: 8 } }, 'just one of'],
    [{ resize: { shorterSide: 8, height: 8 } }, 'just one of'],
    [{ resize: { width: 0 } }, 'resize.width'],
    [{ resize: { width: 8, algorithm: 'best' } }, 'lanczos'],
    [{ pixelFormat: 'bgr24' }, 'rgb24'],
    [{ mode: 'fast' }, 'sequential'],
    [{ threads: -1 }, 'threads'],
    [{ hwaccel: 'nonesuch' }, 'has no device'],
  ])('%j', async (options, words) => {
    await expect(openVideo(await plain(), options)).rejects.toMatchObject(failure('INVALID_OPTION', words));
  });

  test('a batch over the limit, and points to iteration', async () => {
    const video = await openVideo(await plain(), { maxBatchBytes: 2 * 96 * 64 * 3 });
    await expect(video.getBatch(PICKED)).rejects.toMatchObject(failure('LIMIT_EXCEEDED', 'video.frames('));
    expect((await video.getBatch([0, 1])).shape[0]).toBe(2);
  });

  test('what has no video, or cannot be read twice', async () => {
    await ffmpeg(['-f', 'lavfi', '-i', 'sine=d=0.1', path('sound.wav')]);
    await execa('mkfifo', [path('pipe')]);
    await expect(openVideo(path('sound.wav'))).rejects.toMatchObject({ code: 'NO_VIDEO' });
    await expect(openVideo(path('pipe'))).rejects.toMatchObject({ code: 'INPUT_NEEDS_SEEKING' });
    await expect(openVideo(path('missing.mp4'))).rejects.toMatchObject({ code: 'INPUT_NOT_FOUND' });
  });
});

describe.each(MODES)('in %s mode, no process is left', (mode) => {
  const all = Array.from({ length: 40 }, (_, index) => index);
  async function started(options = {}) {
    const video = await openVideo(await large(), { mode, ...options });
    const frames = video.frames(all)[Symbol.asyncIterator]();
    await frames.next();
    expect(await ffmpegChildren()).not.toEqual([]);
    return { video, frames };
  }

  test('after a loop is left early', async () => {
    const { frames } = await started();
    await frames.return();
    expect(await ffmpegChildren()).toEqual([]);
  });

  test('after an abort', async () => {
    const controller = new AbortController();
    const { video, frames } = await started({ signal: controller.signal });
    controller.abort(new Error('enough'));
    await expect(frames.next()).rejects.toThrow('enough');
    expect(await ffmpegChildren()).toEqual([]);
    await expect(video.get(0)).rejects.toThrow('enough');
  });

  test('after closing in the middle of a loop', async () => {
    const { video, frames } = await started();
    await video.close();
    expect(await ffmpegChildren()).toEqual([]);
    await expect(frames.next()).rejects.toMatchObject({ code: 'VIDEO_CLOSED' });
  });
});

test('an abort stops the opening', async () => {
  const opening = openVideo(await plain(), { signal: AbortSignal.timeout(10) });
  await expect(opening).rejects.toMatchObject({ name: 'TimeoutError' });
  expect(await ffmpegChildren()).toEqual([]);
});

test('a frame near the end is decoded from its own group', async () => {
  const log = [];
  const video = await openVideo(await large(), { mode: 'seek', logLevel: 'verbose', onLog: (line) => log.push(line) });
  await video.get(32);
  const counts = [...log.join('\n').matchAll(/(\d+) frames decoded/g)].map(([, count]) => Number(count));
  expect(counts).toHaveLength(1);
  expect(counts[0]).toBeLessThanOrEqual(5);
});

test('reads a URL', async () => {
  const bytes = readFileSync(await plain());
  const server = createServer((request, response) => {
    const start = Number(/bytes=(\d+)/.exec(request.headers.range ?? '')?.[1] ?? 0);
    const range = `bytes ${start}-${bytes.length - 1}/${bytes.length}`;
    response.writeHead(206, { 'content-range': range, 'content-length': bytes.length - start });
    response.end(bytes.subarray(start));
  });
  await new Promise((resolve) => server.listen(0, '127.0.0.1', resolve));
  try {
    const url = `http://127.0.0.1:${server.address().port}/plain.mp4`;
    await expectFrames(url, { threads: 1 }, await decoded(await plain()), [64, 96, 3]);
  } finally {
    server.close();
    server.closeAllConnections();
  }
});
