import { createReadStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { ffmpeg, ffmpegPath, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
const NOISE = ['-f', 'lavfi', '-i', "aevalsrc='0.3*(random(0)-0.5)*if(between(t,2,3),0.001,1)':s=48000:d=5"];
const PICTURE = ['-f', 'lavfi', '-i', 'color=white:s=64x48:r=10:d=5'];
let count = 0;

async function make(extension, args) {
  const file = path(`${count++}.${extension}`);
  await ffmpeg([...NOISE, ...args, file]);
  return file;
}

async function cut(input, extension, options = {}) {
  const output = path(`${count++}.${extension}`);
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  await removeSilence({ input, output, onMessage, ...options });
  return { output, warnings, ...(await ffprobe(output)) };
}

async function kilobits(file, track = 0) {
  const { packets } = await ffprobe(file, ['-select_streams', `a:${track}`, '-show_entries', 'packet=size,pts_time']);
  const bytes = packets.reduce((sum, { size }) => sum + Number(size), 0);
  return bytes / 125 / (packets.at(-1).pts_time - packets[0].pts_time);
}

function expectAbout(actual, expected) {
  expect(actual / expected).toBeGreaterThan(0.8);
  expect(actual / expected).toBeLessThan(1.2);
}

const words = (text) => text.split(' ').filter(Boolean);

describe('the bit rate of lossy sound', () => {
  test.each([
    ['m4b', '-b:a 32k', 'm4b', 1],
    ['ts', '-c:a aac -b:a 48k', 'ts', 1],
    ['opus', '-b:a 16k', 'opus', 1],
    ['mp3', '-b:a 320k', 'mp3', 1],
    ['mp3', '-q:a 7', 'mp3', 1],
    ['ogg', '-c:a libvorbis -q:a 1', 'ogg', 1],
    ['mp3', '-b:a 64k', 'm4a', 1 / 1.3],
    ['ac3', '-b:a 96k', 'mp3', 1.3 / 1.6],
  ])('of .%s at %s is followed in .%s', async (from, args, to, factor) => {
    const input = await make(from, words(args));
    expectAbout(await kilobits((await cut(input, to, { reencode: true })).output), factor * (await kilobits(input)));
  });

  test.each([
    ['from the index', 'mp4', '', 0],
    ['from the index', 'mov', '-movflags faststart', 0],
    ['by ffprobe, where it is fragmented', 'mp4', '-frag_duration 1000000', 1],
  ])('leaves out digital silence, %s of .%s', async (_how, from, args, listings) => {
    const tracks = '-map 1 -map 0 -map 0 -af apad=whole_len=720000 -c:a aac -aac_coder fast -b:a:0 40k -b:a:1 96k';
    const input = await make(from, [...PICTURE, ...words(`${tracks} ${args}`)]);
    const commands = [];
    await removeSilence({ input, output: path(`${count++}.mp4`), onMessage: ({ text }) => commands.push(text) });
    const [first, second] = commands.join(' ').match(/(?<=-b:a:\d )\d+/g);
    expectAbout(first, 40_000);
    expectAbout(second, 96_000);
    expect(commands.filter((text) => text.includes('-select_streams a '))).toHaveLength(listings);
  });

  test('is measured on a stream, none of which is lost', async () => {
    const input = await make('webm', words('-af aloop=3:240000 -c:a libopus -b:a 24k'));
    const piped = await cut(createReadStream(input, { highWaterMark: 1024 }), 'opus', { reencode: true });
    expectAbout(await kilobits(piped.output), await kilobits(input));
    expect(piped.format.duration).toBe((await cut(input, 'opus', { reencode: true })).format.duration);
  });

  test('is measured for each track beside video, and yields to an option', async () => {
    const input = await make('mkv', [...PICTURE, ...words('-map 1 -map 0 -map 0 -c:a aac -b:a:0 32k -b:a:1 96k')]);
    const { output } = await cut(input, 'mkv');
    expectAbout(await kilobits(output, 0), 32);
    expectAbout(await kilobits(output, 1), 96);
    expectAbout(await kilobits((await cut(input, 'mkv', { encoderArgs: ['-b:a', '64k'] })).output), 64);
  });

  test.each([
    ['opus', '-b:a 6k', 'ogg', '-c:a libvorbis', 'vorbis'],
    ['mp3', '-b:a 320k', 'ogg', '-ar 8000', 'vorbis'],
    ['mp3', '-b:a 320k', 'ogg', '-af aresample=8000', 'vorbis'],
    ['m4a', '-ar 96000', 'ogg', '', 'vorbis'],
    ['m4a', '-b:a 70k', 'ts', '-c:a mp2', 'mp2'],
    ['opus', '-b:a 6k', 'mka', '-c:a ac3 -ac 6', 'ac3'],
  ])('of .%s at %s is made legal for .%s %s', async (from, args, to, options, codec) => {
    const input = await make(from, words(args));
    const { streams } = await cut(input, to, { encoderArgs: words(options), thresholdDb: -50 });
    expect(streams[0].codec_name).toBe(codec);
  });
});

test.each([
  ['avi', '-c:v mjpeg -pix_fmt yuvj422p', '', /^yuvj?420p$/],
  ['mov', '-c:v prores', '', /^yuv420p$/],
  ['mkv', '-c:v ffv1 -pix_fmt yuv444p', '-pix_fmt yuv444p', /^yuv444p$/],
  ['mkv', '-c:v libx264 -pix_fmt yuv422p', '', /^yuv422p$/],
])('the chroma of .%s %s %s suits players, and white stays white', async (from, args, options, format) => {
  const input = await make(from, [...PICTURE, ...words(args), '-c:a', 'pcm_s16le']);
  const { output, streams } = await cut(input, 'mp4', { reencode: true, encoderArgs: words(options) });
  expect(streams[0].pix_fmt).toMatch(format);
  const { stdout } = await ffmpeg(['-i', output, ...words('-frames:v 1 -pix_fmt rgb24 -f rawvideo -')]);
  expect(stdout[0]).toBeGreaterThan(250);
});

async function isIndexFirst(file) {
  const bytes = await readFile(file);
  return bytes.indexOf('moov') < bytes.indexOf('mdat');
}

test.each([
  ['mp4', '-movflags +faststart', 'mp4', true],
  ['mp4', '', 'mov', false],
  ['wav', '', 'm4b', true],
])('the index of .%s %s in .%s is first: %s', async (from, args, to, isFirst) => {
  const { output } = await cut(await make(from, words(args)), to, { encoderArgs: ['-movflags', 'disable_chpl'] });
  expect(await isIndexFirst(output)).toBe(isFirst);
  if (isFirst) expect((await cut(createReadStream(output), 'wav')).format.duration).toMatch(/^4\./);
});

describe("a phone's tags", async () => {
  const tags = { title: 'Été', 'com.apple.quicktime.make': 'Äpple', 'com.apple.quicktime.location.ISO6709': '+1+2/' };
  const given = Object.entries(tags).flatMap((pair) => ['-metadata', pair.join('=')]);
  const phone = await make('mov', [...PICTURE, ...given, '-movflags', 'use_metadata_tags']);

  test.each(['mov', 'mp4', 'm4a'])('are kept in .%s, and the sound is the same as without them', async (extension) => {
    const kept = await cut(phone, extension);
    expect(kept.format.tags).toMatchObject(tags);
    expect(kept.warnings).toEqual([]);
    const bare = await cut(phone, extension, { encoderArgs: ['-map_metadata', '-1'] });
    expect(await readFile(bare.output, 'latin1')).not.toContain('ISO6709');
    const sound = ({ output }) => ffmpeg(['-i', output, '-vn', '-f', 'md5', '-']);
    expect(await sound(kept)).toEqual(await sound(bare));
  });

  test('are named in a warning when the output is fragmented', async () => {
    const { warnings } = await cut(phone, 'mp4', { encoderArgs: ['-movflags', 'frag_keyframe+empty_moov'] });
    expect(warnings).toEqual([expect.stringContaining('com.apple.quicktime.make')]);
  });
});

describe('an ffmpeg that lacks an encoder', () => {
  afterEach(() => vi.unstubAllEnvs());

  async function hide(encoder) {
    const wrapper = path(`ffmpeg-${count++}`);
    const script = `#!/bin/sh
case "$*" in
  *-encoders*) "${ffmpegPath}" "$@" | grep -v ' ${encoder}'; exit ;;
  *' ${encoder} '*) exit 1 ;;
esac
exec "${ffmpegPath}" "$@"
`;
    await writeFile(wrapper, script, { mode: 0o755 });
    vi.stubEnv('HUSHCUT_FFMPEG', wrapper);
  }

  test.each([
    ['libvorbis', 'ogg', 'opus'],
    ['libopus', 'opus', 'opus'],
    ['libx264', 'mp4', 'mpeg4'],
  ])('%s writes .%s as %s', async (encoder, extension, codec) => {
    const input = await make('mkv', [...PICTURE, '-c:v', 'ffv1', '-c:a', 'pcm_s16le']);
    await hide(encoder);
    const { streams, warnings } = await cut(input, extension);
    expect(streams[0].codec_name).toMatch(codec === 'mpeg4' ? /mpeg4|h264/ : codec);
    expect(warnings).toEqual([expect.stringContaining(`lacks the encoder ${encoder}`)]);
  });

  test('says so when nothing can stand in', async () => {
    const input = await make('wav', []);
    await hide('lib');
    await expect(cut(input, 'mp3')).rejects.toThrow('lacks the encoder libmp3lame');
  });
});
