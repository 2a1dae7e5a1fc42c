import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { record, speaker } from '../../../test/support/microphones.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { removeSilenceTogether } from '../src/index.js';

const path = scratchFolder();
let runCount = 0;

/** Each input is a path, or a path and its offset. */
function start(inputs, options = {}) {
  const folder = path(`run-${runCount++}`);
  mkdirSync(folder);
  const files = inputs
    .map((input) => [input].flat())
    .map(([input, offsetSeconds]) => ({ input, offsetSeconds, output: `${folder}/${basename(input)}` }));
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && !text.includes('bundled') && warnings.push(text);
  return { folder, files, warnings, done: removeSilenceTogether({ files, onMessage, ...options }) };
}

async function cut(inputs, options) {
  const { files, warnings, done } = start(inputs, options);
  const results = await done;
  return { results, warnings, outputs: await Promise.all(files.map(({ output }) => inspect(output))) };
}

const make = async (name, description) => (await makeRecording(path(name), description)).path;
const spans = ({ cutList }) =>
  cutList.keep.map(({ start, end }) => [start, end].map((time) => Number(time.toFixed(2))));
const worstGap = (a, b) => Math.max(...a.map((seconds, at) => Math.abs(seconds - b[at])));

const interview = once(() =>
  Promise.all([
    make('host.wav', {
      video: [],
      seconds: 8,
      sound: [
        [0.53, 1.5],
        [6.03, 7],
      ],
    }),
    make('guest.wav', { video: [], seconds: 5, sampleRate: 44_100, sound: [[3.03, 4]] }),
    make('camera.mp4', { audio: [], seconds: 8, frameRate: 10 }),
  ]),
);

test('cuts where all are silent, on the frames of a camera with no sound, past the end of a shorter file', async () => {
  const { results, outputs } = await cut(await interview());
  const shared = [
    [0.4, 1.6],
    [2.9, 4.1],
    [5.9, 7.1],
  ];
  expect(results.map(spans)).toEqual([shared, shared.slice(0, 2), shared]);
  expect(outputs[2].video[0].numbers).toEqual(
    [4, 29, 59].flatMap((first) => Array.from({ length: 12 }, (_, at) => first + at)),
  );
  expect(outputs[0].audio[0].onsets).toEqual([0.13, 2.53].map((seconds) => expect.closeTo(seconds, 3)));
  expect(outputs[1].audio[0].onsets).toEqual([expect.closeTo(1.33, 3)]);
  expect(results[2].route).toBe('copy');
});

test('takes edits, and a cut list, on the first clock', async () => {
  const [host, guest] = await interview();
  const edited = await start([host, guest], { cut: [{ start: 0, end: 2 }], keep: [{ start: 4.5, end: 4.75 }] }).done;
  expect(spans(edited[1])).toEqual([
    [2.93, 4.1],
    [4.5, 4.75],
  ]);
  const cutList = { version: 1, keep: [{ start: 3, end: 4 }] };
  expect((await start([host, [guest, 1]], { cutList }).done).map(spans)).toEqual([[[3, 4]], [[2, 3]]]);
  expect(spans((await start([host, guest], { cutList, invert: true }).done)[0])).toEqual([
    [0, 3],
    [4, 8],
  ]);
});

test.each([
  [1000, {}],
  [40, { silentSpeed: 3 }],
])('files at three rates stay within 1 ms over %i pauses, with %j', async (pauses, options) => {
  const talk = alternating({ pauses, soundSeconds: [0.03, 0.06], pauseSeconds: [0.16, 0.2] });
  const camera = { frameRate: '30000/1001', width: 32, height: 16, videoArgs: ['-c:v', 'mjpeg'], sampleRate: 8000 };
  const inputs = await Promise.all([
    make(`${pauses}-a.wav`, { ...talk, video: [], sampleRate: 11_025 }),
    make(`${pauses}-b.mov`, { ...talk, ...camera }),
    make(`${pauses}-c.flac`, { ...talk, video: [], sampleRate: 16_000 }),
  ]);
  const margins = { minSilenceSeconds: 0.1, marginBeforeSeconds: 0.02, marginAfterSeconds: 0.02 };
  const { results, outputs } = await cut(inputs, { ...margins, ...options });
  const [a, b, c] = outputs.map(({ audio }) => audio[0].onsets);
  expect(results[0].cutCount).toBe(pauses);
  expect([a.length, b.length, c.length]).toEqual(Array(3).fill(pauses + 1));
  expect(Math.max(worstGap(a, b), worstGap(a, c))).toBeLessThan(0.001);
});

test('with offsets, outputs begin at one instant, and the late one is padded', async () => {
  const sound = [
    [0.2, 0.6],
    [2.017, 3],
    [4.517, 5],
  ];
  const early = await make('early.mov', { seconds: 6, sound, frameRate: 25 });
  const late = await make('late.mov', {
    seconds: 4.5,
    sound: sound.slice(1).map((span) => span.map((time) => time - 1.95)),
  });
  const { outputs, warnings } = await cut([early, [late, 1.95]]);
  const [a, b] = outputs.map(({ audio }) => audio[0].onsets);
  expect([a.length, b.length, worstGap(b, a.slice(1)) < 0.001]).toEqual([3, 2, true]);
  const { frames } = outputs[1].video[0];
  // The second onset is 2.567 s into the late file, which is where frame 77 starts.
  expect(frames.find(({ number }) => number === 77).seconds).toBeCloseTo(b[1], 2);
  expect(warnings).toEqual([]);
});

test('lossy outputs start with the others, in Matroska too', async () => {
  const inputs = await Promise.all([
    make('alike.wav', { video: [] }),
    make('alike.mp4', {}),
    make('alike.mp3', { video: [] }),
    make('alike.mkv', { audioArgs: ['-c:a', 'aac'] }),
  ]);
  // ffmpeg starts an MP3's clock at the priming that it skips.
  const [first, ...others] = (await cut(inputs, { align: true })).outputs.map(
    ({ audio: [{ onsets, startSeconds }] }, at) => onsets.map((seconds) => seconds - (at === 2 ? startSeconds : 0)),
  );
  expect(others.map((onsets) => worstGap(first, onsets) < 0.001)).toEqual([true, true, true]);
});

test('if one file fails, no output takes its name', async () => {
  const [host] = await interview();
  const whole = readFileSync(await make('whole.flac', { video: [] }));
  writeFileSync(path('broken.flac'), whole.subarray(0, whole.length / 2));
  const { folder, done } = start([host, path('broken.flac')]);
  await expect(done).rejects.toMatchObject({ code: 'INPUT_DAMAGED', message: expect.stringContaining('broken.flac') });
  expect(readdirSync(folder)).toEqual([]);
});

test.each([false, true])(
  'if the last output cannot take its name, the others give theirs back (overwrite: %s)',
  async (overwrite) => {
    const [host, guest] = await interview();
    const folder = path(`taken-${overwrite}`);
    mkdirSync(folder);
    if (overwrite) writeFileSync(`${folder}/a.wav`, 'old');
    const files = [
      { input: host, output: `${folder}/a.wav` },
      { input: guest, output: `${folder}/b.wav` },
    ];
    const onProgress = () => mkdirSync(`${folder}/b.wav`, { recursive: true });
    await expect(removeSilenceTogether({ files, overwrite, onProgress })).rejects.toThrow(/b\.wav/);
    expect(readdirSync(folder)).toEqual(overwrite ? ['a.wav', 'b.wav'] : ['b.wav']);
    if (overwrite) expect(readFileSync(`${folder}/a.wav`, 'utf8')).toBe('old');
  },
);

test('a file that ends before the first sound does not fail the others, and the warning is its own', async () => {
  const inputs = await Promise.all([
    make('late.wav', { video: [], seconds: 9, sound: [[4, 6]] }),
    make('brief.wav', { video: [], seconds: 2, sound: [] }),
    make('brief.mp4', { seconds: 2, sound: [] }),
  ]);
  const warned = [];
  const onMessage = ({ text, fileIndex }) => text.includes('nothing is kept') && warned.push(fileIndex);
  const { results, outputs } = await cut(inputs, { onMessage });
  expect(results[0].outputSeconds).toBeCloseTo(2.2, 1);
  expect([warned, outputs[2].video[0].numbers]).toEqual([
    [1, 2],
    [0, 1],
  ]);
});

test("never replaces another file's input, or gives two files one output", async () => {
  const [host, guest] = await interview();
  const crossed = [
    { input: host, output: guest },
    { input: guest, output: path('other.wav') },
  ];
  await expect(removeSilenceTogether({ files: crossed, overwrite: true })).rejects.toMatchObject({
    code: 'OUTPUT_IS_INPUT',
  });
  const doubled = [host, guest].map((input) => ({ input, output: path('same.wav') }));
  await expect(removeSilenceTogether({ files: doubled })).rejects.toThrow(/named for two outputs/);
  expect(existsSync(path('other.wav'))).toBe(false);
});

describe('align', () => {
  const host = speaker(1, (seconds) => seconds % 10 < 4);
  const guest = speaker(2, (seconds) => seconds % 10 > 5 && seconds % 10 < 9);

  test('finds each start to 1 ms, through a microphone that hears both', async () => {
    const dull = ['-af', 'highpass=300,lowpass=1500,aecho=1:1:23:0.4', '-ar', 44_100];
    const inputs = await Promise.all([
      record(path('only-host.wav'), [[host, 1]], { fromSeconds: 20, seconds: 50 }),
      record(path('only-guest.flac'), [[guest, -0.1]], { fromSeconds: 27.6545, seconds: 40 }),
      record(
        path('room.m4a'),
        [
          [host, 0.3],
          [guest, 0.3],
        ],
        { fromSeconds: 1.2345, seconds: 70, args: dull, hiss: 0.003 },
      ),
    ]);
    const { done, warnings } = start(inputs, { align: true });
    expect(
      worstGap(
        (await done).map(({ offsetSeconds }) => offsetSeconds),
        [0, 7.6545, -18.7655],
      ),
    ).toBeLessThan(0.001);
    expect(warnings.join()).not.toMatch(/drift/);
  });

  test("reaches ten minutes, corrects a sound file's drift, and warns of a second camera's", async () => {
    const slow = ['-af', 'asetrate=8004,aresample=8000'];
    const inputs = await Promise.all([
      record(
        path('long.wav'),
        [
          [host, 1],
          [guest, 0.05],
        ],
        { seconds: 680 },
      ),
      record(
        path('drifting.wav'),
        [
          [host, 0.05],
          [guest, 1],
        ],
        { fromSeconds: 599, seconds: 80, args: slow },
      ),
    ]);
    const { done, warnings } = start(inputs, { align: true });
    const [, { offsetSeconds, driftSeconds }] = await done;
    expect([offsetSeconds, driftSeconds]).toEqual([expect.closeTo(599, 2.7), expect.closeTo(0.04, 2)]);
    expect(warnings.join()).not.toMatch(/drift \d/);

    const picture = ['-f', 'lavfi', '-i', 'testsrc=s=32x32:r=1:d=80', '-c:v', 'mjpeg', '-c:a', 'pcm_s16le'];
    await ffmpeg(['-ss', 599, '-i', inputs[0], ...picture, path('first.mov')]);
    await ffmpeg(['-i', inputs[1], ...picture, path('second.mov')]);
    const cameras = start([path('first.mov'), path('second.mov')], { align: true });
    expect((await cameras.done)[1].driftSeconds).toBe(0);
    expect(cameras.warnings).toContainEqual(expect.stringMatching(/drift (3\d|4[01]) ms apart/));
  });

  test.each([
    // The speaker is silent until 12.6 s, so the gap may lie anywhere before that.
    ['the second drops 300 ms', 1, 12, 0.3, /jumps 300 ms ahead at 12\.[0-3] s/],
    ['the second drops 2 s, in its first half', 1, 6.5, 2, /jumps 2000 ms ahead at 6\.5 s/],
    ['the first drops 40 ms, near its end', 0, 26, 0.04, /jumps 40 ms back at 26\.0 s/],
  ])('aligns at the start, and tells the jump, where %s', async (name, dropper, atSeconds, gapSeconds, warning) => {
    const gapless = (at) => host(at) + guest(at);
    const dropping = (at) => gapless(at < atSeconds * 8000 ? at : at + gapSeconds * 8000);
    const inputs = await Promise.all(
      [0, 0.7].map((fromSeconds, at) =>
        record(path(`${name} ${at}.wav`), [[at === dropper ? dropping : gapless, 1]], { fromSeconds, seconds: 30 }),
      ),
    );
    const { done, warnings } = start(inputs, { align: true });
    expect((await done)[1].offsetSeconds).toBeCloseTo(0.7, 3);
    expect(warnings.filter((text) => text.includes('jumps'))).toEqual([expect.stringMatching(warning)]);
  });

  test('takes no jump from speakers who sit apart, and hears channels that are wired opposite ways', async () => {
    const late = (voice, samples) => (at) => voice(at - samples);
    const opposed = ['-af', 'pan=stereo|c0=c0|c1=-1*c0'];
    const inputs = await Promise.all([
      record(
        path('apart.wav'),
        [
          [host, 1],
          [late(guest, 60), 0.3],
        ],
        { seconds: 40 },
      ),
      record(
        path('opposed.wav'),
        [
          [late(host, 60), 0.3],
          [guest, 1],
        ],
        { fromSeconds: 0.7, seconds: 40, args: opposed },
      ),
    ]);
    const { done, warnings } = start(inputs, { align: true });
    expect(Math.abs((await done)[1].offsetSeconds - 0.7)).toBeLessThan(0.008);
    expect(warnings.join()).not.toMatch(/jumps|drift/);
  });

  test('says so when files share no sound, even if they take turns alike', async () => {
    const inputs = await Promise.all([
      record(path('here.wav'), [[host, 1]], { seconds: 40 }),
      record(path('elsewhere.wav'), [[speaker(3, (seconds) => seconds % 10 < 4), 1]], { seconds: 40 }),
    ]);
    const { folder, done } = start(inputs, { align: true });
    await expect(done).rejects.toMatchObject({
      code: 'NO_SHARED_SOUND',
      message: expect.stringContaining('elsewhere'),
    });
    expect([readdirSync(folder), await ffmpegChildren()]).toEqual([[], []]);
  });
});
