import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness, record, speaker } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { decide, detectSilence, measure, removeSilence, removeSilenceTogether } from '../src/index.js';

const RATE = 8000;
const path = scratchFolder();
const host = speaker(1, (seconds) => seconds % 12 < 5);
const guest = speaker(2, (seconds) => seconds % 12 > 6 && seconds % 12 < 11);
const event = (at) => host(at) + guest(at);
const everything = { keep: [{ start: 0, end: Infinity }] };
const microphone = (name, fromSeconds, seconds, voice = event) =>
  record(path(name), [[voice, 1]], { fromSeconds, seconds });

async function camera(name, fromSeconds, seconds, args = []) {
  const room = await record(path(`${name}.wav`), [[event, 0.5]], { fromSeconds, seconds });
  const picture = ['-f', 'lavfi', '-i', `testsrc=s=32x32:r=25:d=${seconds}`, '-pix_fmt', 'yuv420p'];
  await ffmpeg(['-i', room, ...picture, ...args, '-c:a', 'pcm_s16le', path(name)]);
  return path(name);
}

async function mix(inputs, name, { hasParts, align = true, ...options } = {}) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  const input = { mix: inputs.map((each) => (each.input ? each : { input: each })), align, hasParts };
  return { ...(await removeSilence({ input, output: path(name), onMessage, ...options })), warnings };
}

/** For each instant of the event, how loud a file that began at `startSeconds` has its next second there: 1 as recorded. */
async function shares(file, startSeconds, instants) {
  const { stdout } = await ffmpeg(['-i', file, '-vn', '-ac', 1, '-f', 'f32le', '-']);
  const samples = new Float32Array(new Uint8Array(stdout).buffer);
  return instants.map((seconds) => {
    const first = Math.round((seconds - startSeconds) * RATE);
    const said = Array.from({ length: RATE }, (_, at) => event(seconds * RATE + at));
    const fit = (lag) => said.reduce((sum, sample, at) => sum + sample * samples[first + lag + at], 0);
    // Up to a millisecond off.
    const best = Math.max(...Array.from({ length: 17 }, (_, lag) => fit(lag - 8)));
    return best / said.reduce((sum, sample) => sum + sample ** 2, 0);
  });
}

async function expectHeard(file, startSeconds, instants) {
  for (const share of await shares(file, startSeconds, instants)) expect(Math.abs(share - 1)).toBeLessThan(0.35);
}

async function frameSeconds(file) {
  const { packets } = await ffprobe(file, ['-select_streams', 'v', '-show_entries', 'packet=pts_time']);
  return packets.map(({ pts_time }) => Number(pts_time)).sort((a, b) => a - b);
}

describe('nothing that a file recorded is lost', () => {
  const whole = once(() => camera('whole.mov', 0, 24));
  const late = once(async () => {
    writeFileSync(path('chapters.txt'), ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=4\nEND=9\ntitle=Later\n');
    const chapters = await camera('late.mov', 8, 16);
    await ffmpeg(['-i', chapters, '-i', path('chapters.txt'), '-map_chapters', 1, '-c', 'copy', path('late.mkv')]);
    return [path('late.mkv'), await microphone('early.wav', 0, 24)];
  });

  test('the camera gives the speaker whom the microphone lacks', async () => {
    await ffmpeg(['-i', await whole(), '-c', 'copy', '-metadata:s:a', 'language=eng', path('english.mov')]);
    const inputs = [path('english.mov'), await microphone('host.wav', 0, 24, host)];
    const { warnings, cutCount } = await mix(inputs, 'filled.mov');
    const { streams } = await ffprobe(path('filled.mov'), ['-select_streams', 'a', '-show_streams']);
    expect(streams[0].tags.language).toBe('eng');
    expect([cutCount, warnings]).toEqual([4, [expect.stringMatching(/took 1[01].\d s of sound from .*english.mov/)]]);
    await mix(inputs, 'filled.wav', everything);
    await expectHeard(path('filled.wav'), 0, [1, 3.9, 6.1, 9.9, 13, 20]);
  });

  longTest('the camera gives the time before and after a microphone, and the mix is still levelled', async () => {
    const inputs = [await whole(), await microphone('short.wav', 3, 17)];
    await mix(inputs, 'ends.wav', everything);
    await expectHeard(path('ends.wav'), 0, [0.1, 2.5, 8, 19.5, 21.9]);
    await mix(inputs, 'level.wav', { loudnessLufs: -23 });
    // An old ffmpeg meters 8 kHz at 48, and reads 0.5 LU less.
    expect(Math.abs((await measureLoudness(path('level.wav'))).lufs + 23)).toBeLessThanOrEqual(0.5);
  });

  test('speech before the picture plays over its first frame, and times still count from the picture', async () => {
    const result = await mix(await late(), 'lead.mkv', { ...everything, encoderArgs: ['-c:a', 'pcm_s16le'] });
    expect(result).toMatchObject({
      route: 'copy',
      warnings: [],
      cutList: { start: expect.closeTo(-8, 1), duration: 16 },
    });
    const leadSeconds = -result.cutList.start;
    await expectHeard(path('lead.mkv'), 8 - leadSeconds, [1, 6.5, 13, 21]);
    const frames = await frameSeconds(path('lead.mkv'));
    expect([frames[0], frames[1], frames.length]).toEqual([0, expect.closeTo(leadSeconds + 0.04, 2), 400]);
    const [{ start_time }] = (await ffprobe(path('lead.mkv'))).chapters;
    expect(Number(start_time)).toBeCloseTo(leadSeconds + 4, 2);
  });

  longTest('its cut list can be found in each way, and written later', async () => {
    const inputs = await late();
    const input = { mix: inputs.map((each) => ({ input: each })), align: true };
    const cut = [{ start: 5, end: 6 }];
    const { cutList } = await detectSilence({ input, cut });
    expect(cutList.keep[0].start).toBeLessThan(-7.9);
    expect(cutList.keep.some(({ end }) => end === 5)).toBe(true);
    expect(decide(await measure({ input }), { cut }).cutList).toEqual(cutList);
    expect((await mix(inputs, 'listed.mkv', { cutList })).cutList).toEqual(cutList);
  });

  test.each(
    matrix([
      ['the camera', 8],
      ['the whole mix', 0],
    ]),
  )('a transcript of %s strikes the right word', async (_, zeroSeconds) => {
    const words = [
      [12, 13],
      [14, 15],
      [16, 17],
      [18, 23],
    ].map(([start, end], at) => {
      return { text: 'word', startSeconds: start - zeroSeconds, endSeconds: end - zeroSeconds, isCut: at === 1 };
    });
    const input = { mix: (await late()).map((each) => ({ input: each })), align: true };
    const { cutList } = await detectSilence({ input, transcript: { words } });
    const isKept = (seconds) => cutList.keep.some(({ start, end }) => start < seconds - 8 && end > seconds - 8);
    expect([13.5, 14.5, 15.5].map(isKept)).toEqual([true, false, true]);
  });

  test('files that are cut together are padded to the earliest', async () => {
    const [lateCamera, early] = await late();
    const files = [lateCamera, early, await microphone('later.wav', 13, 11)].map((input, at) => {
      return { input, output: path(`together-${at}.${at === 0 ? 'mkv' : 'wav'}`) };
    });
    const results = await removeSilenceTogether({ files, align: true, ...everything });
    const startSeconds = results[1].cutList.start ?? 0;
    expect(results.map(({ outputSeconds }) => outputSeconds)).toEqual(
      Array(3).fill(expect.closeTo(24 - startSeconds, 2)),
    );
    await expectHeard(files[1].output, startSeconds, [1, 14]);
    await expectHeard(files[2].output, startSeconds, [14, 21]);
    expect((await shares(files[0].output, startSeconds, [1, 14])).map((share) => Math.round(2 * share))).toEqual([
      0, 1,
    ]);
    expect((await frameSeconds(files[0].output))[0]).toBe(0);
  });
});

describe('parts in a mix', () => {
  const takes = once(() => Promise.all([camera('take0.mov', 0, 14), camera('take1.mov', 14, 14)]));
  const clip = once(() => microphone('clip.wav', 0, 28));
  const halves = once(() => Promise.all([microphone('rec1.wav', 0, 15), microphone('rec2.wav', 15, 13)]));

  test.each(
    matrix([
      ['are found by the sound', async () => [...(await takes()), await clip()], {}],
      ['may be named in any order', async () => [await clip(), ...(await takes()).toReversed()], {}],
      ['are found of camera and recorder alike', async () => [...(await takes()), ...(await halves())], {}],
      [
        'need no aligning if they are said to be',
        async () => [...(await takes()), ...(await halves())],
        { align: false, hasParts: true },
      ],
    ]),
  )('%s', async (_, inputs, options) => {
    const { warnings, route, files } = await mix(await inputs(), 'parts.mov', {
      ...everything,
      ...options,
      overwrite: true,
    });
    expect([warnings, route, (await frameSeconds(path('parts.mov'))).length]).toEqual([[], 'copy', 700]);
    await expectHeard(path('parts.mov'), 0, [1, 13.5, 14.5, 25]);
    expect(files.find(({ input }) => input.endsWith('take1.mov')).clock.stretches[0].offsetSeconds).toBeCloseTo(14, 2);
  });

  test('a camera that was stopped for a while holds its last frame', async () => {
    const inputs = [(await takes())[0], await camera('again.mov', 19, 9), await clip()];
    const { warnings } = await mix(inputs, 'gap.mov', everything);
    const frames = await frameSeconds(path('gap.mov'));
    expect([warnings, frames[349], frames[350]]).toEqual([[], expect.closeTo(13.96, 2), expect.closeTo(19, 2)]);
    await expectHeard(path('gap.mov'), 0, [1, 15, 20, 25]);
  });

  longTest('microphones that are named alike, and recorded at once, are no parts', async () => {
    const inputs = [
      ...(await takes()),
      await microphone('mic1.wav', 0, 28, host),
      await microphone('mic2.wav', 0, 28, guest),
    ];
    for (const align of [false, true]) {
      expect(
        (await mix(inputs, 'both.wav', { ...everything, align, hasParts: true, overwrite: true })).inputSeconds,
      ).toBeCloseTo(28, 1);
      await expectHeard(path('both.wav'), 0, [1, 7, 25]);
    }
  });
});
