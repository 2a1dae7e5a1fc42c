import { createReadStream, existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { formatCutList, parseCutList } from '@hushcut/timeline';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { detectSilence, exportCuts, removeSilence, removeSilenceTogether } from '../src/index.js';

const path = scratchFolder();
const range = (from, to) => Array.from({ length: to - from }, (_, at) => from + at);
const near = (values, digits = 2) => values.map((value) => expect.closeTo(value, digits));

const SOUND = [
  [1.2, 2.2],
  [4.3, 5.3],
];
const cutList = {
  version: 1,
  keep: [
    { start: 1.1, end: 2.6 },
    { start: 4.1, end: 5.6 },
  ],
};
const KEPT = [...range(33, 78), ...range(123, 168)];
/** Where the sounds begin in those 3 s. */
const ONSETS = [0.1, 1.7];

const record = async (name, more) => (await makeRecording(path(name), { seconds: 6, sound: SOUND, ...more })).path;
const talk = once(() => record('talk.mkv'));
const voice = once(() => record('voice.wav', { video: [] }));
/** Unlike the talk in size, rate, codec and channels. */
const clip = once(() =>
  record('clip.mov', {
    ...{ seconds: 0.8, sound: [[0.2, 0.7]], width: 128, height: 64, frameRate: 25, sampleRate: 44100, channels: 2 },
    videoArgs: ['-c:v', 'mjpeg', '-q:v', '2'],
  }),
);
const tune = once(async () => {
  await ffmpeg(['-f', 'lavfi', '-i', 'sine=440:d=1', '-af', 'volume=-15dB', path('tune.flac')]);
  return path('tune.flac');
});

async function render(name, options) {
  const result = await removeSilence({ input: await talk(), output: path(name), cutList, ...options });
  const { video, audio, log } = await inspect(path(name));
  expect(log).toBe('');
  return { result, picture: video[0], sound: audio[0] };
}

const expectRate = ({ frames }, fps) =>
  expect(frames.map(({ seconds }) => seconds - frames[0].seconds)).toEqual(near(frames.map((_, at) => at / fps)));
const chaptersIn = async (name) =>
  (await ffprobe(path(name))).chapters.map(({ start_time, tags }) => [Number(start_time), tags.title]);

describe('speed', () => {
  test.each(
    matrix([
      [1.25, 'copy', {}],
      [0.5, 'encode', { reencode: true }],
      [1.333, 'encode', { reencode: true }],
      [3, 'copy', {}],
    ]),
  )('at %s, the %s route keeps every frame, in step with the sound', async (speed, route, options) => {
    const { result, picture, sound } = await render(`speed-${speed}.mkv`, { speed, ...options });
    expect(result.route).toBe(route);
    expect(picture.numbers).toEqual(KEPT);
    expectRate(picture, 30 * speed);
    for (const onset of ONSETS)
      expect(Math.min(...sound.onsets.map((heard) => Math.abs(heard - onset / speed)))).toBeLessThan(0.035);
    expect([result.outputSeconds, sound.endSeconds]).toEqual(near([3 / speed, 3 / speed]));
  });

  test('a list that was saved at a speed is applied at that speed, once, with the video copied', async () => {
    const found = await detectSilence({ input: await talk(), cutList, speed: 1.25 });
    const saved = parseCutList(formatCutList(found.cutList));
    for (const speed of [undefined, 1.25]) {
      const { result, picture } = await render(`listed-${speed}.mp4`, { cutList: saved, speed });
      expect([picture.numbers, result.cutList, result.cutCount]).toEqual([KEPT, saved, 3]);
      expect(picture.stream.r_frame_rate).toBe('75/2');
    }
  });

  longTest('pauses are hurried on top of it, and a pipe is sped up as it comes', async () => {
    const input = createReadStream(await talk());
    const { result, sound } = await render('piped.mkv', { input, cutList: undefined, speed: 2, silentSpeed: 4 });
    expect(new Set(result.cutList.keep.map(({ speed }) => speed))).toEqual(new Set([2, 8]));
    // With their margins the sounds last 2.4 s, and the pauses 3.6 s.
    expect([result.outputSeconds, sound.endSeconds]).toEqual(near([1.65, 1.65], 1));
  });

  test('atempo is refused with the way to do it', async () => {
    const job = removeSilence({ input: await voice(), output: path('no.wav'), encoderArgs: ['-af', 'atempo=1.25'] });
    await expect(job).rejects.toThrow(/--speed /);
  });
});

describe('chapters', () => {
  const chapters = [
    { startSeconds: 0, title: 'One; #1 = \\ $(x)' },
    { startSeconds: 2.8, title: 'Gone' },
    { startSeconds: 3.5, title: 'Два' },
    { startSeconds: 60, title: 'Late' },
  ];

  test.each(matrix(['m4a', 'mp3', 'mka', 'opus', 'ogg', 'wav']))('go into .%s at their new times', async (ending) => {
    const warnings = [];
    const onMessage = ({ level, text }) => level === 'warning' && warnings.push(text);
    const name = `chapters.${ending}`;
    const result = await removeSilence({
      input: await voice(),
      output: path(name),
      cutList,
      chapters,
      speed: 1.5,
      onMessage,
    });
    expect(await chaptersIn(name)).toEqual([
      [0, chapters[0].title],
      [1, 'Два'],
    ]);
    expect(result.chapters).toEqual([chapters[0], { startSeconds: 1, title: 'Два' }]);
    expect(warnings).toEqual([expect.stringMatching(/Gone.*silence/), expect.stringMatching(/Late.*after the end/)]);
  });

  test("the source's own, and its subtitles, follow the speed and an intro, unless others are given", async () => {
    const chapter = (start, end, title) => `[CHAPTER]\nTIMEBASE=1/1\nSTART=${start}\nEND=${end}\ntitle=${title}\n`;
    writeFileSync(path('own.txt'), `;FFMETADATA1\n${chapter(0, 4, 'a')}${chapter(4, 6, 'b')}`);
    writeFileSync(path('own.srt'), '1\n00:00:04,400 --> 00:00:05,000\nHello\n');
    const inputs = [await voice(), path('own.txt'), path('own.srt')].flatMap((input) => ['-i', input]);
    await ffmpeg([...inputs, '-map', '0', '-map', '2', '-c', 'copy', path('own.mka')]);
    const job = { input: path('own.mka'), cutList, speed: 1.5, intro: await tune() };
    await removeSilence({ ...job, output: path('own-cut.mka'), encoderArgs: ['-c:a', 'flac'] });
    expect(await chaptersIn('own-cut.mka')).toEqual([
      [0, 'a'],
      [2, 'b'],
    ]);
    expect(`${(await ffmpeg(['-i', path('own-cut.mka'), '-f', 'srt', '-'])).stdout}`).toContain(
      '02,200 --> 00:00:02,600',
    );
    expect((await detectSilence(job)).chapters.map(({ startSeconds }) => startSeconds)).toEqual([0, 2]);
    await removeSilence({ ...job, output: path('other.mka'), chapters: [{ startSeconds: 0, title: 'c' }] });
    expect(await chaptersIn('other.mka')).toEqual([[0, 'c']]);
  });
});

describe('an intro and an outro', () => {
  const x265 = ['-c:v', 'libx265', '-x265-params', 'log-level=none:keyint=15'];
  test.each(
    matrix([
      ['H.264', 'copy', {}, {}],
      ['HEVC', 'copy', { videoArgs: x265, width: 128, height: 64 }, {}],
      ['VP9', 'copy', { videoArgs: ['-c:v', 'libvpx-vp9', '-g', '15'] }, {}],
      ['encoded video', 'decoded', {}, { reencode: true }],
      ['ProRes', 'copy', { videoArgs: ['-c:v', 'prores_ks'] }, {}],
      ['H.264 in fields', 'copy', { videoArgs: ['-c:v', 'libx264', '-g', '15', '-flags', '+ildct+ilme'] }, {}],
      ['FFV1', 'copy', { videoArgs: ['-c:v', 'ffv1', '-g', '1', '-level', '3'] }, {}],
      [
        'FFV1 that no seam matches',
        'decoded',
        { videoArgs: ['-c:v', 'ffv1', '-g', '1', '-level', '3', '-coder', '1', '-context', '1'] },
        {},
      ],
    ]),
  )('a clip is fitted to %s at its own speed, and a tune goes over the last frame', async (name, route, made, more) => {
    const job = { input: await record(`${name}.mkv`, made), speed: 1.25, intro: await clip(), outro: await tune() };
    const { result, picture, sound } = await render(`${name}-cut.mkv`, { ...job, ...more });
    // At 37.5 frames a second, 0.8 s are 30 frames and 1 s takes 38.
    expect(picture.numbers.slice(30)).toEqual([...KEPT, ...Array(38).fill(167)]);
    expect([...new Set(picture.numbers.slice(0, 30))]).toEqual(range(0, 20));
    expectRate(picture, 37.5);
    expect([result.route, result.copiedFrames > 40]).toEqual([route, route === 'copy']);
    for (const [at, onset] of [0.2, ...ONSETS.map((seconds) => 0.8 + seconds / 1.25), 3.2].entries())
      expect(Math.abs(sound.onsets[at] - onset)).toBeLessThan(0.02);
    expect([result.outputSeconds, sound.endSeconds]).toEqual(near([158 / 37.5, 158 / 37.5]));
    expect((await detectSilence({ ...job, cutList })).cutList).toEqual(result.cutList);
  });

  test.each(matrix([undefined, -30]))('are as loud as the speech, with a loudness of %s', async (loudnessLufs) => {
    const output = path(`level-${loudnessLufs}.wav`);
    await removeSilence({
      input: await voice(),
      output,
      cutList,
      intro: await tune(),
      outro: await clip(),
      loudnessLufs,
    });
    const [intro, speech, outro] = await Promise.all(
      ['0:1', '1:4', '4'].map(async (span) => (await measureLoudness(output, { filter: `atrim=${span}` })).lufs),
    );
    expect([intro, outro, loudnessLufs ?? speech]).toEqual(near([speech, speech, speech], 0));
  });

  longTest('a tune goes over the first frame of joined parts, and a clip without sound gets silence', async () => {
    const outro = await record('mute.mp4', { seconds: 0.5, audio: [] });
    const input = { join: [await record('first.mkv', { seconds: 1, sound: [[0.1, 0.9]] }), await talk()] };
    const kept = { version: 1, keep: [{ start: 2.1, end: 3.1 }] };
    const { picture, sound } = await render('joined.mkv', { input, cutList: kept, intro: await tune(), outro });
    expect(picture.numbers).toEqual([...Array(30).fill(33), ...range(33, 63), ...range(0, 15)]);
    expect([sound.sound.at(-1)[1], sound.endSeconds]).toEqual(near([2, 2.5]));
  });

  longTest('a clip stays upright before a talk that is marked as rotated', async () => {
    await ffmpeg(['-i', await talk(), '-vf', 'transpose=cclock', path('lying.mp4')]);
    const mark = (before, after) =>
      ffmpeg([...before, '-i', path('lying.mp4'), '-c', 'copy', ...after, '-y', path('turned.mp4')]);
    await mark(['-display_rotation', '270'], []).catch(() => mark([], ['-metadata:s:v', 'rotate=270']));
    const { picture } = await render('turned-cut.mp4', { input: path('turned.mp4'), intro: await clip() });
    expect([...new Set(picture.numbers)]).toEqual([...range(0, 20), ...KEPT]);
  });

  longTest('a long intro leaves the video its length', async () => {
    await ffmpeg(['-f', 'lavfi', '-i', 'sine=440:d=45', path('long.flac')]);
    const input = await record('surround.mp4', { channels: 6 });
    await removeSilence({ input, output: path('long.mov'), cutList, intro: path('long.flac') });
    const [{ nb_frames, avg_frame_rate }] = (await ffprobe(path('long.mov'))).streams;
    expect([nb_frames, avg_frame_rate]).toEqual(['1440', '30/1']);
  });

  longTest('files that are cut together get the same intro, and stay in step', async () => {
    const files = [await talk(), await voice()].map((input, at) => ({ input, output: path(`each-${at}.mka`) }));
    await removeSilenceTogether({ files, cutList, speed: 1.25, intro: await clip() });
    const [camera, microphone] = await Promise.all(files.map(async ({ output }) => (await inspect(output)).audio[0]));
    expect(microphone.onsets).toEqual(near(camera.onsets));
    expect(Math.abs(camera.onsets[1] - 0.88)).toBeLessThan(0.02);
  });

  // ITU-R BT.2408 puts white at 75% of HLG's signal and 58% of PQ's. Red follows from BT.2087's matrix.
  test.each([
    ['arib-std-b67', [0.75, 0.75, 0.75], [0.67, 0.29, 0.16]],
    ['smpte2084', [0.58, 0.58, 0.58], [0.53, 0.33, 0.22]],
  ])('an ordinary clip keeps its colours before a talk in %s', async (transfer, white, red) => {
    const tags = ['-color_trc', transfer, '-color_primaries', 'bt2020', '-colorspace', 'bt2020nc'];
    const marks = ['-vf', `setparams=color_trc=${transfer}:color_primaries=bt2020:colorspace=bt2020nc`];
    await ffmpeg(['-i', await talk(), ...marks, ...tags, path(`${transfer}.mkv`)]);
    const intro = path(`card-${transfer}.mp4`);
    await ffmpeg(['-f', 'lavfi', '-i', 'color=white:s=128x64:d=0.2,drawbox=x=64:c=red:t=fill', intro]);
    const warnings = [];
    const onMessage = ({ level, text }) => level === 'warning' && /HDR/.test(text) && warnings.push(text);
    const output = path(`after-${transfer}.mkv`);
    await removeSilence({ input: path(`${transfer}.mkv`), output, cutList, intro, onMessage });

    const signalAt = async (share) => {
      const filters = `crop=2:2:iw*${share}:ih/2,scale=in_color_matrix=bt2020:flags=accurate_rnd+full_chroma_int`;
      const raw = path(`${transfer}-${share}.rgb`);
      await ffmpeg(['-i', output, '-frames:v', 1, '-vf', filters, '-pix_fmt', 'rgb24', '-f', 'rawvideo', raw]);
      return [...readFileSync(raw).subarray(0, 3)].map((code) => code / 255);
    };
    const errors = [...(await signalAt(0.25)), ...(await signalAt(0.75))].map(
      (got, at) => got - [...white, ...red][at],
    );
    expect(Math.max(...errors.map(Math.abs))).toBeLessThan(0.02);
    expect(warnings).toEqual([]);
  });

  test('a timeline says that it leaves them out', async () => {
    const texts = [];
    const onMessage = ({ level, text }) => level === 'warning' && texts.push(text);
    await exportCuts({ input: await talk(), cutList: { ...cutList, intro: 1 }, format: 'otio', onMessage });
    expect(texts).toEqual([expect.stringContaining('only the talk')]);
  });

  test('are refused before any work if one is missing or cut short, would be replaced, or the input is a pipe', async () => {
    const job = { input: await voice(), output: path('refused.wav'), intro: await tune() };
    await expect(removeSilence({ ...job, outro: path('none.mp3') })).rejects.toMatchObject({ code: 'INPUT_NOT_FOUND' });
    await expect(removeSilence({ ...job, output: job.intro, overwrite: true })).rejects.toMatchObject({
      code: 'OUTPUT_IS_INPUT',
    });
    writeFileSync(path('half.flac'), readFileSync(job.intro).subarray(0, Math.round(0.6 * statSync(job.intro).size)));
    await expect(removeSilence({ ...job, outro: path('half.flac') })).rejects.toMatchObject({ code: 'INPUT_DAMAGED' });
    await expect(removeSilence({ ...job, input: createReadStream(job.input) })).rejects.toThrow(/read only once/);
    expect(existsSync(job.output)).toBe(false);
  });
});
