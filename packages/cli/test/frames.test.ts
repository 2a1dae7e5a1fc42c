import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { beforeAll, expect, test } from 'vitest';
import { hushcut } from '../../../test/support/cli.js';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';

const at = scratchFolder();
const FRAME_BYTES = 64 * 32 * 3;
const frames = (line) => hushcut(['frames', 'talk.mp4', ...line.split(' ')], { cwd: at() });
const rgbOf = async (name, ...args) =>
  (await ffmpeg(['-i', at(name), ...args, '-pix_fmt', 'rgb24', '-f', 'rawvideo', '-'])).stdout;
let decoded;
const frame = (index) => decoded.subarray(index * FRAME_BYTES, (index + 1) * FRAME_BYTES);

beforeAll(async () => {
  await makeRecording(at('talk.mp4'));
  decoded = await rgbOf('talk.mp4');
  writeFileSync(at('cuts.csv'), 'start,end\n1,2.5\n5,6\n');
});

test('PNG files are named by frame number, hold the decoded pixels, and replace nothing without -y', async () => {
  expect((await frames('--count 4 -o stills')).exitCode).toBe(0);
  expect(readdirSync(at('stills'))).toEqual(['030', '090', '150', '210'].map((number) => `frame-000${number}.png`));
  expect((await rgbOf('stills/frame-000150.png')).equals(frame(150))).toBe(true);
  expect(await frames('--indices 90 -o stills')).toMatchObject({ exitCode: 1, stderr: expect.stringContaining('-y') });
});

test('--every with --cuts counts only the time that is kept', async () => {
  await frames('--every 1s --cuts cuts.csv --format jpg -o kept');
  expect(readdirSync(at('kept'))).toEqual(['030', '060', '165'].map((number) => `frame-000${number}.jpg`));
  expect((await ffprobe(at('kept/frame-000165.jpg'))).streams[0]).toMatchObject({ codec_name: 'mjpeg', width: 64 });
});

test('an .npy array holds the frames in the order asked for', async () => {
  await frames('--indices 5,-1,0,5 -o some.npy');
  const npy = readFileSync(at('some.npy'));
  const dataStart = 10 + npy.readUInt16LE(8);
  expect(dataStart % 64).toBe(0);
  expect(npy.toString('latin1', 0, dataStart)).toMatch(/^\x93NUMPY.*'\|u1'.*'shape': \(4, 32, 64, 3\), } *\n$/s);
  expect(npy.subarray(dataStart).equals(Buffer.concat([5, 239, 0, 5].map(frame)))).toBe(true);
});

test('a contact sheet has the frames in rows', async () => {
  await frames('--count 5 --columns 3 --size 32 -o sheet.png');
  expect((await ffprobe(at('sheet.png'))).streams[0]).toMatchObject({ width: 3 * 64 + 8, height: 2 * 32 + 4 });
  expect((await rgbOf('sheet.png', '-vf', 'crop=64:32:68:36')).equals(frame(216))).toBe(true);
});

test.each([
  ['-o x.png', '--count 16'],
  ['--indices 240 -o x.png', '0 to 239'],
  ['--count 2 --every 1', '--every'],
  ['--count 2 -o x.gif', '.npy'],
])('"%s" is wrong usage, and writes nothing', async (line, hint) => {
  expect(await frames(line)).toMatchObject({ exitCode: 2, stderr: expect.stringContaining(hint) });
  expect(readdirSync(at()).filter((name) => /^x\.|^frames|part$/.test(name))).toEqual([]);
});
