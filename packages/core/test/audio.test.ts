import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectExactSound, expectRightCut } from '../../../test/support/right-cut.js';
import { ROUTES } from '../../../test/support/routes.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { warningsOnRoute } from '../../../test/support/warnings.js';

const path = scratchFolder();
const TALK = {
  seconds: 2.4,
  sound: [
    [0.213, 0.717],
    [1.809, 2.226],
  ],
};
const talk = await makeRecording(path('talk.mkv'), TALK);
// Opus lets a sound that stops dead ring on for 0.1 s, above the default threshold.
const ABOVE_RINGING = { thresholdDb: -30 };
const alone = (recording) => ({ ...recording, video: [] });

let outputCount = 0;
async function cut(route, input, extension, options = {}) {
  const output = path(`out-${outputCount++}.${extension}`);
  return { output, warnings: await warningsOnRoute(route, { input, output, ...options }) };
}

const pcm = async (file, format, track = 0) =>
  (await ffmpeg(['-i', file, '-map', `0:a:${track}`, '-f', format, '-'])).stdout;

describe('five tracks', async () => {
  const languages = ['eng', 'fra', 'deu', 'jpn', 'spa'];
  const titles = ['Voice', 'Écran = "1"', 'Room', '音楽', 'Phone'];
  const five = await makeRecording(path('five.mkv'), {
    ...TALK,
    audio: [{}, { sampleRate: 44100, channels: 2 }, { channels: 6 }, { sampleRate: 96000 }, { sampleRate: 16000 }],
    audioArgs: ['-c:a', 'flac', '-filter:a:2', 'channelmap=channel_layout=5.1(side)'],
    outputArgs: languages.flatMap((language, index) => [
      ...[`-metadata:s:a:${index}`, `language=${language}`, `-metadata:s:a:${index}`, `title=${titles[index]}`],
      ...[`-disposition:a:${index}`, index === 1 ? 'default' : '0'],
    ]),
  });

  test.each(matrix([...ROUTES.map((route) => ['mkv', route]), ['mp4', 'copy']]))(
    'stay apart with their layouts and labels in .%s on the %s route',
    async (extension, route) => {
      const { output, warnings } = await cut(route, five.path, extension);
      const result = await inspect(output);
      expectRightCut(five, result);
      const streams = result.audio.map(({ stream }) => stream);
      expect(streams.map(({ sample_rate }) => Number(sample_rate))).toEqual([48000, 44100, 48000, 96000, 16000]);
      const surround = extension === 'mkv' ? '5.1(side)' : '5.1';
      expect(streams.map((stream) => stream.channel_layout)).toEqual(['mono', 'stereo', surround, 'mono', 'mono']);
      expect(streams.map(({ tags }) => tags.language)).toEqual(languages);
      expect(streams.map(({ tags }) => tags.title ?? tags.handler_name)).toEqual(titles);
      expect(streams.map(({ disposition }) => disposition.default)).toEqual([0, 1, 0, 0, 0]);
      if (extension === 'mkv')
        for (const [i, source] of five.audio.entries()) expectExactSound(source, result.audio[i]);
      expect(warnings).toEqual([]);
    },
  );

  test('give a one-track file the one listened to, and the rest are named', async () => {
    const { output, warnings } = await cut('audio', five.path, 'wav', { audioTracks: [1] });
    expectExactSound(five.audio[1], (await inspect(output)).audio[0]);
    expect((await ffprobe(output)).format.tags.title).toBe(titles[1]);
    expect(warnings).toEqual(
      ['Voice', 'Room', '音楽', 'Phone'].map((title) => expect.stringMatching(`${title}.*\\.mka`)),
    );
  });
});

describe('depth', async () => {
  // The gain fills the low bits, which 16-bit sound leaves empty.
  const deep = (name, codec, video) =>
    makeRecording(path(name), { ...TALK, video, audioArgs: ['-af', 'volume=0.987:precision=double', '-c:a', codec] });
  const codecs = ['pcm_s24le', 'pcm_f32le'];
  const tracks = await makeRecording(path('deep.mov'), {
    ...TALK,
    audio: [{}, {}],
    audioArgs: ['-af', 'volume=0.987', '-c:a:0', codecs[0], '-c:a:1', codecs[1]],
  });

  async function expectSameBits(source, output, track = 0) {
    const [before, after] = await Promise.all([pcm(source, 'f64le', track), pcm(output, 'f64le', track)]);
    expect(after.length).toBeLessThan(0.7 * before.length);
    for (const span of TALK.sound) {
      expect(after.includes(before.subarray(...span.map((seconds) => 8 * Math.round(seconds * 48000))))).toBe(true);
    }
  }

  longTest.each(ROUTES)('24-bit and float stay bit-exact beside video on the %s route', async (route) => {
    const { output } = await cut(route, tracks.path, route === 'encode' ? 'mov' : 'mkv');
    expectRightCut(tracks, await inspect(output));
    for (const track of [0, 1]) await expectSameBits(tracks.path, output, track);
  });

  test.each(
    matrix([
      ['pcm_s24le', 'wav', 'flac'],
      ['flac', 'flac', 'aiff'],
      ['pcm_s32le', 'wav', 'wav'],
      ['pcm_f32le', 'wav', 'wav'],
      ['pcm_f64le', 'wav', 'mka'],
      ['alac', 'm4a', 'm4a'],
    ]),
  )('%s in .%s stays bit-exact in .%s', async (codec, from, to) => {
    const source = await deep(`${codec}.${from}`, codec, []);
    const { output, warnings } = await cut('audio', source.path, to);
    await expectSameBits(source.path, output);
    expect(warnings).toEqual([]);
  });

  longTest('float into FLAC is warned of', async () => {
    const source = await deep('float.wav', 'pcm_f32le', []);
    const { output, warnings } = await cut('audio', source.path, 'flac');
    expect((await ffprobe(output)).streams[0].bits_per_raw_sample).toBe('24');
    expect(warnings).toEqual([expect.stringMatching(/24 bits.*\.wav/)]);
  });
});

describe('sound files', () => {
  test.each(
    matrix([
      ['wav', 'pcm_s16le'],
      ['flac', 'flac'],
      ['mp3', 'mp3'],
      ['m4a', 'aac'],
      ['opus', 'opus'],
      ['ogg', 'vorbis'],
    ]),
  )('video into .%s drops the picture, and that file can be cut in turn', async (extension, codec) => {
    const whole = await cut('audio', talk.path, extension, { minSilenceSeconds: 9 });
    const { output, warnings } = await cut('audio', whole.output, extension, { ...ABOVE_RINGING, reencode: true });
    const result = await inspect(output);
    // ffmpeg misplaces the Vorbis packets at each change of block size, in any Ogg file.
    if (codec === 'vorbis') result.audio[0].jumps = [];
    expect(result.audio[0].stream.codec_name).toBe(codec);
    expect([...whole.warnings, ...warnings]).toEqual([]);
    expectRightCut(alone(talk), result);
    if (/wav|flac/.test(extension)) expectExactSound(talk.audio[0], result.audio[0], 0.09);
  });

  longTest.each([
    [32000, '2.1', 3, { opus: [48000, 6], mp3: [32000, 2], m4a: [32000, 3] }],
    [192000, '7.1(wide)', 8, { opus: [48000, 8], mp3: [48000, 2], m4a: [96000, 8] }],
    [7350, 'mono', 1, { opus: [48000, 1], mp3: [8000, 1], m4a: [7350, 1] }],
  ])('%i Hz %s is fitted to each lossy codec', async (sampleRate, layout, channels, expected) => {
    const audioArgs = ['-af', `channelmap=channel_layout=${layout}`, '-c:a', 'pcm_s16le'];
    const source = await makeRecording(path(`${layout}.wav`), { ...TALK, video: [], sampleRate, channels, audioArgs });
    for (const [extension, shape] of Object.entries(expected)) {
      const { output, warnings } = await cut('audio', source.path, extension);
      const [audio] = (await inspect(output)).audio;
      expect([audio.sampleRate, audio.channels], extension).toEqual(shape);
      expect(audio.onsets[1] - audio.onsets[0], extension).toBeCloseTo(0.504 + 0.2, 1);
      expect(warnings).toEqual(shape[1] < channels ? [expect.stringContaining('stereo')] : []);
    }
  });

  longTest('ten channels are all kept, or refused by name', async () => {
    const source = await makeRecording(path('ten.nut'), { ...TALK, video: [], channels: 10 });
    expectExactSound(source.audio[0], (await inspect((await cut('audio', source.path, 'mka')).output)).audio[0]);
    expect((await ffprobe((await cut('audio', source.path, 'opus')).output)).streams[0].channels).toBe(10);
    await expect(cut('audio', source.path, 'flac')).rejects.toThrow(/10 channels.*\n.*\.wav/);
  });
});

test.each(
  matrix([
    ['aac', 'mkv', 'copy'],
    ['libmp3lame', 'mkv', 'decoded'],
    ['libopus', 'mkv', 'copy'],
    ['libopus', 'webm', 'encode'],
  ]),
)('the priming of %s in .%s shifts no sound, written or read, on the %s route', async (codec, extension, route) => {
  const uncut = { minSilenceSeconds: 9, encoderArgs: ['-c:a', codec] };
  const whole = await cut(route, talk.path, extension, uncut);
  expectRightCut(talk, await inspect(whole.output), uncut);
  // A tone takes few bits as MP3, and AAC at the like rate smears its edges.
  const { output } = await cut(route, whole.output, extension, { ...ABOVE_RINGING, encoderArgs: ['-b:a', '96k'] });
  expectRightCut({ ...talk, isLossy: true }, await inspect(output));
});
