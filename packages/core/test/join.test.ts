import { copyFileSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { PassThrough } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { longDescribe, longTest, matrix } from '../../../test/support/tiers.js';
import { decide, detectSilence, measure, removeSilence } from '../src/index.js';
import { layParts } from '../src/read/parts/part-layout.js';

const path = scratchFolder();
const RATE = 48_000;
const PART_COUNT = 2;
const PART_SECONDS = 0.6;
const PART_FRAMES = 15;

/** It never repeats and never pauses, so any sound that is doubled, dropped or moved shows. */
const WARBLE = '0.4*sin(2*PI*500*t+70*sin(2*PI*1.37*t)+40*sin(2*PI*0.61*t))';
const warble = (t) =>
  0.4 * Math.sin(2 * Math.PI * 500 * t + 70 * Math.sin(2 * Math.PI * 1.37 * t) + 40 * Math.sin(2 * Math.PI * 0.61 * t));
const sound = (formula = WARBLE) => ['-f', 'lavfi', '-i', `aevalsrc='${formula}':s=${RATE}`];
const picture = (size = '96x64', rate = 25) => ['-f', 'lavfi', '-i', `testsrc2=s=${size}:r=${rate}`];
const X264 = ['-c:v', 'libx264', '-preset', 'veryfast', '-pix_fmt', 'yuv420p', '-g', PART_FRAMES, '-sc_threshold', 0];
const AAC = ['-c:a', 'aac', '-b:a', '128k', '-aac_pns', 0];
const PCM = ['-c:a', 'pcm_s16le'];
const MP3 = ['-c:a', 'libmp3lame', '-b:a', '96k'];
const OPUS = ['-c:a', 'libopus', '-b:a', '128k'];
const numbers = (count) => Array.from({ length: count }, (_, index) => index);
let fileCount = 0;
const fresh = (extension) => path(`${fileCount++}.${extension}`);

/** Each part is encoded by itself, from the next stretch of one picture and one sound. */
async function encodeApart(extension, codecs, { extraSoundSeconds = 0, hasVideo = true } = {}) {
  const parts = numbers(PART_COUNT).map(() => fresh(extension));
  const outputs = parts.flatMap((part, index) => {
    const samples = Math.round((PART_SECONDS + extraSoundSeconds) * RATE);
    const audio = `atrim=start_sample=${index * samples}:end_sample=${(index + 1) * samples},asetpts=N/SR/TB`;
    const video = `trim=start_frame=${index * PART_FRAMES}:end_frame=${(index + 1) * PART_FRAMES},setpts=N/25/TB`;
    return [...(hasVideo ? ['-vf', video, '-r', 25, ...X264] : []), '-af', audio, ...codecs, part];
  });
  const limit = ['-t', PART_COUNT];
  await ffmpeg([...limit, ...sound(), ...(hasVideo ? [...limit, ...picture()] : []), ...outputs]);
  return parts;
}

/** One recording, split by the segment muxer with nothing encoded again. */
async function split(extension, codecs, options = [], count = PART_COUNT) {
  const whole = fresh(extension);
  const inputs = [...sound(), ...(codecs.includes('libx264') ? picture() : [])];
  await ffmpeg([...inputs, '-t', count * PART_SECONDS, ...codecs, whole]);
  const folder = fresh('parts');
  mkdirSync(folder);
  const times = numbers(count).map((index) => ((index + 1) * PART_SECONDS - 0.01).toFixed(2));
  const segment = ['-f', 'segment', '-segment_times', times.slice(0, -1).join(), ...options];
  await ffmpeg(['-i', whole, '-c', 'copy', ...segment, `${folder}/%03d.${extension}`]);
  return { whole, parts: readdirSync(folder).map((name) => `${folder}/${name}`) };
}

async function join(parts, extension = 'mov', options = {}) {
  const output = fresh(extension);
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  const encoderArgs = extension === 'mov' ? PCM : [];
  const result = await removeSilence({ input: { join: parts }, output, onMessage, encoderArgs, ...options });
  return { result, warnings, output, ...(await inspect(output)) };
}

const warbleFrom = (seconds, count) =>
  Float64Array.from({ length: count }, (_, index) => warble(seconds + index / RATE));

/** The root mean square of the sound's difference from `expected`, which begins at `seconds`. */
function errorAt({ samples, channels }, seconds, expected) {
  const first = Math.round(seconds * RATE);
  let sum = 0;
  for (let index = 0; index < expected.length; index++) {
    sum += (samples[(first + index) * channels] / 32_768 - expected[index]) ** 2;
  }
  return Math.sqrt(sum / expected.length);
}

/** How much later than `seconds` the warble is at `sourceSeconds`. */
function lagAt(audio, seconds, sourceSeconds, reachSeconds = 0.03) {
  const expected = warbleFrom(sourceSeconds, 1200);
  const lags = numbers(2 * reachSeconds * RATE).map((step) => step / RATE - reachSeconds);
  const errors = lags.map((lag) => errorAt(audio, seconds + lag, expected));
  return lags[errors.indexOf(Math.min(...errors))];
}

/** Every 5 ms, but for the two ends, is the warble as it goes on from the start. A 1 ms hole would give 0.13. */
function expectUnbroken(audio, limit, count = PART_COUNT) {
  const lag = lagAt(audio, 0.2, 0.2, 0.1);
  const starts = numbers(Math.round((count * PART_SECONDS - 0.2) / 0.005)).map((step) => 0.1 + step * 0.005);
  const broken = starts.filter((seconds) => !(errorAt(audio, seconds + lag, warbleFrom(seconds, 240)) < limit));
  expect(broken).toEqual([]);
}

/** For the middle of each part, how late its sound is against its picture. */
function syncErrors({ video: [{ frames }], audio: [audio] }, soundSeconds = PART_SECONDS) {
  return numbers(PART_COUNT).map((index) =>
    lagAt(audio, frames[index * PART_FRAMES].seconds + 0.3, index * soundSeconds + 0.3),
  );
}

const md5s = ({ video }) => video[0].frames.map(({ md5 }) => md5);
const worst = (errors) => Math.max(...errors.map(Math.abs));
const mp4Parts = once(() => encodeApart('mp4', AAC));

describe('parts that were split from one stream', () => {
  const RESET = ['-reset_timestamps', 1];
  test.each(
    matrix([
      ['mp4', RESET],
      ['mkv', RESET],
      ['ts', []],
    ]),
  )('come out of %s %j with every frame and sample', async (extension, options) => {
    const { whole, parts } = await split(extension, [...X264, ...AAC], options);
    const joined = await join(parts);
    expect(joined.result).toMatchObject({ route: 'copy', encodedFrames: 0, cutCount: 0 });
    expect(joined.warnings).toEqual([]);
    expect(md5s(joined)).toEqual(md5s(await inspect(whole)));
    expectUnbroken(joined.audio[0], 0.02);
    expect(worst(syncErrors(joined))).toBeLessThan(0.002);
  });

  test('come out of MP4 unbroken where the sound of each starts after its picture', async () => {
    const { parts } = await split('mp4', [...X264, '-bf', 0, ...AAC], RESET, 3);
    expectUnbroken((await join(parts)).audio[0], 0.02, 3);
  });

  longTest("of a camera, whose tracks all start at zero, keep the first chapter's sync", async () => {
    const [track, folder] = [fresh('aac'), fresh('parts')];
    mkdirSync(folder);
    await ffmpeg([...sound(), '-t', PART_COUNT * PART_SECONDS, ...AAC, track]);
    const times = numbers(PART_COUNT - 1).map((index) => (index + 1) * PART_SECONDS);
    await ffmpeg(['-i', track, '-c', 'copy', '-f', 'segment', '-segment_times', times.join(), `${folder}/%03d.aac`]);
    const pictures = await mp4Parts();
    const parts = pictures.map(() => fresh('mp4'));
    const inputs = readdirSync(folder).flatMap((name, index) => ['-i', pictures[index], '-i', `${folder}/${name}`]);
    const maps = parts.flatMap((part, at) => ['-map', `${2 * at}:v`, '-map', 2 * at + 1, '-c', 'copy', part]);
    await ffmpeg([...inputs, ...maps]);
    const joined = await join(parts);
    expectUnbroken(joined.audio[0], 0.02);
    // Bare AAC does not declare its priming.
    expect(worst(syncErrors(joined).map((lag) => lag - 1024 / RATE))).toBeLessThan(0.001);
  });

  longTest.each([
    ['wav', PCM, 0.0001],
    ['mp3', MP3, 0.03],
    ['opus', OPUS, 0.03],
  ])('come out of %s with every sample', async (extension, codecs, limit) => {
    const { audio } = await join((await split(extension, codecs)).parts, 'wav');
    expectUnbroken(audio[0], limit);
  });

  longTest('keep their MP3 packets', async () => {
    const { audio, result } = await join((await split('mp3', MP3)).parts, 'mp3');
    expect(result.copiedAudioTracks).toBe(1);
    expectUnbroken(audio[0], 0.03);
  });
});

longDescribe('parts that were encoded apart', () => {
  test.each(['mp4', 'mkv'])('lose their priming and padding in %s', async (extension) => {
    const parts = await (extension === 'mp4' ? mp4Parts() : encodeApart(extension, AAC));
    const joined = await join(parts);
    expect(joined.result).toMatchObject({ route: 'copy', copiedFrames: PART_COUNT * PART_FRAMES });
    expect(worst(syncErrors(joined))).toBeLessThan(0.002);
    const { frames } = joined.video[0];
    expect(frames.at(-1).seconds - frames[0].seconds).toBeCloseTo(PART_COUNT * PART_SECONDS - 0.04, 3);
    if (extension !== 'mp4') return;
    const sampleCount = PART_SECONDS * RATE;
    const { samples: own } = (await inspect(parts[1])).audio[0];
    const errors = numbers(sampleCount).map((index) => joined.audio[0].samples[sampleCount + index] - own[index]);
    expect(worst(errors)).toBeLessThanOrEqual(1);
    expect(joined.result.parts).toEqual(
      parts.map((input, index) => ({
        input,
        startSeconds: expect.closeTo(index * PART_SECONDS, 6),
        endSeconds: expect.closeTo((index + 1) * PART_SECONDS, 6),
      })),
    );
  });

  test('are joined to the sample in MP3', async () => {
    const { audio, result } = await join(await encodeApart('mp3', MP3, { hasVideo: false }), 'wav');
    expect(result.inputSeconds).toBeCloseTo(PART_COUNT * PART_SECONDS, 4);
    expectUnbroken(audio[0], 0.1);
  });

  test.each([0.013, -0.013])('keep their sync and all their sound, if that is %f s longer', async (extra) => {
    const joined = await join(await encodeApart('mov', PCM, { extraSoundSeconds: extra }));
    const soundSeconds = PART_SECONDS + extra;
    for (const index of numbers(PART_COUNT)) {
      const { seconds } = joined.video[0].frames[index * PART_FRAMES];
      expect(seconds).toBeCloseTo(index * (extra > 0 ? PART_SECONDS + 0.04 : PART_SECONDS), 3);
      const sampleCount = Math.round(soundSeconds * RATE);
      expect(errorAt(joined.audio[0], seconds, warbleFrom(index * soundSeconds, sampleCount))).toBeLessThan(0.0001);
    }
  });
});

test('50 parts whose sound outlasts their picture start on frames, each in its own sync', () => {
  const frameSeconds = 1001 / 30_000;
  const starts = { startSeconds: 0, leadingSeconds: 0, packetsSeconds: -1024 / RATE };
  const shape = {
    zeroSeconds: 0,
    picture: { ...starts, lastSeconds: 29 * frameSeconds, frameSeconds, isConstantRate: true },
    sound: [{ ...starts, endSeconds: 1.01, packetSeconds: 1024 / RATE, isTrimmed: true, canContinue: true }],
    soundsAlike: true,
    hasEditList: true,
  };
  for (const [index, { offsetSeconds, sound }] of layParts(Array(50).fill(shape)).entries()) {
    expect(offsetSeconds).toBeCloseTo(index * 31 * frameSeconds, 9);
    expect(sound).toEqual([{ offsetSeconds, untilSeconds: expect.closeTo(offsetSeconds + 1.01, 9) }]);
  }
});

test('a part starts at the frame nearest to the time it is given, but never before the last has ended', () => {
  const starts = { startSeconds: 0, leadingSeconds: 0, packetsSeconds: 0 };
  const shape = {
    zeroSeconds: 0,
    picture: { ...starts, lastSeconds: 0.96, frameSeconds: 0.04, isConstantRate: true },
    sound: [{ ...starts, endSeconds: 1, packetSeconds: 0, isTrimmed: false, canContinue: true }],
    soundsAlike: true,
  };
  const places = layParts(Array(4).fill(shape), [undefined, 1.01, 7200.03, 7200.5]);
  expect(places.map(({ offsetSeconds }) => Number(offsetSeconds.toFixed(6)))).toEqual([0, 1, 7200.04, 7201.04]);
  expect(places.map(({ continues }) => continues)).toEqual([false, true, false, true]);
});

describe('parts that differ', () => {
  const make = async (extension, args) => {
    const part = fresh(extension);
    await ffmpeg([...args, '-t', PART_SECONDS, part]);
    return part;
  };

  test('give the most channels, the highest rate and the greatest depth, and nothing cancels', async () => {
    const mono = await make('wav', [...sound(), '-ar', 16_000]);
    const opposed = await make('wav', [...sound(`${WARBLE}|-${WARBLE}`), '-c:a', 'pcm_s24le']);
    const { audio, output } = await join([mono, opposed], 'wav');
    expect((await ffprobe(output)).streams).toMatchObject([
      { codec_name: 'pcm_s24le', sample_rate: '48000', channels: 2 },
    ]);
    for (const seconds of [0.2, 0.8]) expect(errorAt(audio[0], seconds, warbleFrom(0.2, 4800))).toBeLessThan(0.01);
  });

  test('have their tracks paired by language, with silence where one is lacking', async () => {
    const levels = { eng: 0.125, deu: 0.25, fra: 0.5 };
    const withTracks = (...languages) =>
      make('mka', [
        ...languages.flatMap((language) => sound(`${levels[language]}*(2*gt(sin(2000*t),0)-1)`)),
        ...languages.flatMap((language, at) => ['-map', at, `-metadata:s:a:${at}`, `language=${language}`]),
        ...PCM,
      ]);
    const parts = [await withTracks('eng', 'deu'), await withTracks('fra', 'deu', 'eng'), await withTracks('deu')];
    const { audio } = await join(parts, 'mka');
    const heard = audio.map(({ samples }) => [0.3, 0.9, 1.5].map((at) => Math.abs(samples[at * RATE]) / 32_768));
    expect(heard).toEqual([
      [0.125, 0.125, 0],
      [0.25, 0.25, 0.25],
      [0, 0.5, 0],
    ]);
  });

  longTest.each([
    ['smpte170m', 'tv', '96x64'],
    ['bt709', 'pc', '96x64'],
    ['smpte170m', 'pc', '192x128'],
  ])('show the same colour in %s, %s range and %s, at the greatest size', async (...other) => {
    const green = (matrix, range, size) => {
      const colour = `color=0x20c040:s=${size},format=rgb24,scale=out_color_matrix=${matrix}:out_range=${range},format=yuv420p`;
      return make('mp4', [
        ...sound(),
        '-f',
        'lavfi',
        '-i',
        colour,
        ...X264,
        '-colorspace',
        matrix,
        '-color_range',
        range,
      ]);
    };
    const { output, video } = await join([await green('bt709', 'tv', '96x64'), await green(...other)]);
    expect(`${video[0].stream.width}x${video[0].stream.height}`).toBe(other[2]);
    for (const seconds of [0.3, 0.9]) {
      const [pixel, toRgb] = [fresh('rgb'), 'format=rgb24,crop=1:1'];
      await ffmpeg(['-ss', seconds, '-i', output, '-frames:v', 1, '-vf', toRgb, '-f', 'rawvideo', pixel]);
      expect(worst([...readFileSync(pixel)].map((value, at) => value - [32, 192, 64][at]))).toBeLessThanOrEqual(4);
    }
  });
});

/** Two parts of 2 s. The first is silent from 1.6 s, and the second until 0.4 s. Each has a chapter and a cue. */
const pausedParts = once(() =>
  Promise.all(
    ['lt(t,1.6)', 'gt(t,0.4)'].map(async (isLoud, index) => {
      const [part, cues, chapters] = [fresh('mkv'), fresh('srt'), fresh('txt')];
      writeFileSync(cues, `1\n00:00:01,000 --> 00:00:01,400\ncue ${index}\n`);
      writeFileSync(chapters, `;FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/10\nSTART=8\nEND=15\ntitle=part ${index}\n`);
      const inputs = [...sound(`${isLoud}*${WARBLE}`), ...picture(), '-i', cues, '-i', chapters];
      await ffmpeg([...inputs, '-map_chapters', 3, '-t', 2, ...X264, ...PCM, '-c:s', 'srt', part]);
      return part;
    }),
  ),
);
const PAUSES = { minSilenceSeconds: 0.6, marginBeforeSeconds: 0.08, marginAfterSeconds: 0.08 };

describe('a joined recording', () => {
  test('loses a pause that is long enough only across the boundary, and carries chapters and subtitles on', async () => {
    const { result, output } = await join(await pausedParts(), 'mkv', { ...PAUSES, loudnessLufs: -20 });
    expect(result.cutCount).toBe(1);
    const cutSeconds = 4 - result.outputSeconds;
    expect(cutSeconds).toBeCloseTo(0.62, 1);
    const { chapters } = await ffprobe(output);
    expect(chapters.map(({ tags }) => tags.title)).toEqual(['part 0', 'part 1']);
    expect(Number(chapters[1].start_time)).toBeCloseTo(2.8 - cutSeconds, 2);
    const { stdout } = await ffmpeg(['-i', output, '-f', 'srt', '-']);
    const cues = [...`${stdout}`.matchAll(/00:00:(\d\d),(\d+) -->.*\s+(cue \d)/g)];
    expect(cues.map(([, seconds, ms, text]) => [Number(`${seconds}.${ms}`), text])).toEqual([
      [expect.closeTo(1, 2), 'cue 0'],
      [expect.closeTo(3 - cutSeconds, 2), 'cue 1'],
    ]);
  });

  longTest('is measured and watched as one', async () => {
    const input = { join: await pausedParts() };
    const measurements = await measure({ input, motion: true });
    const detected = await detectSilence({ input, ...PAUSES });
    expect(detected.parts.map(({ startSeconds }) => startSeconds)).toEqual([0, expect.closeTo(2, 6)]);
    expect(decide(measurements, { ...PAUSES, motion: false })).toMatchObject({ cutCount: 1, parts: detected.parts });
    expect(decide(measurements, PAUSES).cutCount).toBe(0);
  });

  longTest('goes to a stream, whatever its parts are called', async () => {
    const names = [path("-it's #1 %d.mp4"), path('two\nfile "x".mp4')];
    for (const [index, name] of names.entries()) copyFileSync((await mp4Parts())[index], name);
    const [output, saved] = [new PassThrough(), fresh('mkv')];
    const input = { join: names };
    const [bytes] = await Promise.all([buffer(output), removeSilence({ input, output, format: 'mkv' })]);
    writeFileSync(saved, bytes);
    expect((await inspect(saved)).video[0].frames).toHaveLength(2 * PART_FRAMES);
  });

  longTest('is encoded if a part has another size, rate and codec', async () => {
    const other = fresh('mkv');
    const codecs = ['-c:v', 'mpeg4', '-ar', 32_000, '-ac', 2, ...PCM];
    await ffmpeg([...sound(), ...picture('64x64', 10), '-t', PART_SECONDS, ...codecs, other]);
    const [first, second] = await mp4Parts();
    const { video, audio, warnings } = await join([first, other, second]);
    expect(warnings).toEqual([expect.stringMatching(/mkv has the size 64x64, and .*mp4 has the size 96x64/)]);
    expect(video[0].stream).toMatchObject({ width: 96, height: 64 });
    expect(video[0].frames.at(-1).seconds).toBeCloseTo(3 * PART_SECONDS - 0.04, 3);
    expect(Math.abs(lagAt(audio[0], 0.9, 0.3))).toBeLessThan(0.002);
    expect(Math.abs(lagAt(audio[0], 1.5, 0.9))).toBeLessThan(0.002);
  });

  longTest('is encoded if a part has another sequence header', async () => {
    const other = fresh('mp4');
    await ffmpeg([...sound(), ...picture(), '-t', PART_SECONDS, ...X264, '-profile:v', 'baseline', ...AAC, other]);
    const { result, video, log } = await join([(await mp4Parts())[0], other]);
    expect(result.routeReason).toMatch(/different sequence headers/);
    expect([video[0].frames.length, log]).toEqual([2 * PART_FRAMES, '']);
  });

  longTest('names a part that is missing, damaged or of another kind, and writes nothing', async () => {
    const [video] = await mp4Parts();
    const [whole, damaged, output] = [fresh('wav'), fresh('wav'), fresh('wav')];
    await ffmpeg([...sound(), '-t', 1, whole]);
    writeFileSync(damaged, readFileSync(whole).subarray(0, 40_000));
    for (const [part, code, words] of [
      [path('missing.wav'), 'INPUT_NOT_FOUND', 'does not exist'],
      [damaged, 'INPUT_DAMAGED', 'is cut short'],
      [video, 'INVALID_OPTION', 'has 1 video track'],
    ]) {
      const error = await removeSilence({ input: { join: [whole, part, whole] }, output }).catch((caught) => caught);
      expect(error).toMatchObject({ code, message: expect.stringContaining(`${part} ${words}`) });
    }
    expect(existsSync(output)).toBe(false);
    expect(readdirSync(path()).filter((name) => name.startsWith('.'))).toEqual([]);
    expect(await ffmpegChildren()).toEqual([]);
  });

  longTest('leaves out a last instant of picture without sound', async () => {
    const [[first], remnant] = [await mp4Parts(), fresh('mp4')];
    await ffmpeg(['-i', first, '-an', '-c', 'copy', '-frames:v', 1, remnant]);
    const warnings = [];
    const { parts } = await detectSilence({
      input: { join: [first, remnant] },
      onMessage: ({ text }) => warnings.push(text),
    });
    expect(parts).toHaveLength(1);
    expect(warnings).toContainEqual(expect.stringContaining(`left out ${remnant}`));
  });

  test('never replaces a part', async () => {
    const parts = await mp4Parts();
    const done = removeSilence({ input: { join: parts }, output: parts[1], overwrite: true });
    await expect(done).rejects.toMatchObject({ code: 'OUTPUT_IS_INPUT' });
  });
});
