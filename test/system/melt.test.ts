import { writeFile } from 'node:fs/promises';
import { detectSilence, exportCuts, removeSilence } from '@hushcut/core';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../support/ffmpeg.js';
import { inspect } from '../support/inspect.js';
import { makeRecording } from '../support/recording.js';

const path = scratchFolder();
const FRAME_SECONDS = 1 / 30;

/** `input` is a path, or `{ files }` or `{ parts }`. */
async function melt(input, cutList, edit = (text) => text) {
  const [project, output] = [path('project.mlt'), path('melted.mov')];
  const recordings = typeof input === 'string' ? { input } : input;
  await writeFile(project, edit(await exportCuts({ cutList, format: 'mlt', ...recordings })));
  const consumer = [`avformat:${output}`, 'vcodec=libx264', 'preset=ultrafast', 'crf=10', 'acodec=pcm_s16le'];
  await execa('melt', ['-quiet', project, '-consumer', ...consumer, 'real_time=-1'], {
    env: { QT_QPA_PLATFORM: 'offscreen' },
    stdin: 'ignore',
    timeout: 25_000,
  });
  return inspect(output);
}

function expectOnsets({ onsets }, expected, toleranceSeconds) {
  expect(onsets).toHaveLength(expected.length);
  for (const [index, onset] of onsets.entries())
    expect(Math.abs(onset - expected[index])).toBeLessThan(toleranceSeconds);
}

async function expectSameCut(input, spanCount = 3) {
  const output = path('ours.mkv');
  const { cutList, files, parts } = await removeSilence({ input, output, overwrite: true });
  const [ours, theirs] = [await inspect(output), await melt(files || parts ? { files, parts } : input, cutList)];
  expect(cutList.keep).toHaveLength(spanCount);
  expect(theirs.video[0].numbers).toEqual(ours.video[0].numbers);
  const soundAfterPicture = ours.audio[0].onsets.map((onset) => onset - ours.video[0].frames[0].seconds);
  expectOnsets(theirs.audio[0], soundAfterPicture, FRAME_SECONDS);
}

test.each([
  ["Q&A é <1>? 100% 'a'.mp4", '30'],
  ['ntsc.mkv', '30000/1001'],
  ['film.mov', '24000/1001'],
])('melt shows the frames that removeSilence keeps of %s at %s fps', async (name, frameRate) => {
  const outputArgs = name.endsWith('.mov') ? ['-timecode', '01:00:00:00'] : [];
  await expectSameCut((await makeRecording(path(name), { frameRate, outputArgs })).path);
});

test('melt shows the same frames when the picture starts after the sound', async () => {
  const { path: even } = await makeRecording(path('even.mkv'));
  const inputs = ['-itsoffset', 0.055, '-i', even, '-i', even];
  await ffmpeg([...inputs, '-map', '0:v', '-map', '1:a', '-c', 'copy', path('late.mkv')]);
  await expectSameCut(path('late.mkv'));
});

test('melt plays the sound that outlasts a picture', async () => {
  const { path: whole } = await makeRecording(path('whole.mov'), { sound: [[6.2, 6.5]] });
  await ffmpeg(['-t', 3, '-i', whole, '-i', whole, '-map', '0:v', '-map', '1:a', '-c', 'copy', path('still.mov')]);
  const keep = [1, 6].map((start) => ({ start, end: start + 1 }));
  expectOnsets((await melt(path('still.mov'), { version: 1, keep })).audio[0], [1.2], 0.002);
});

test('melt plays a sped span at its speed', async () => {
  const { path: input } = await makeRecording(path('sped.mov'));
  const keep = [
    { start: 1, end: 2 },
    { start: 2, end: 4, speed: 4 },
    { start: 4, end: 5 },
  ];
  const frames = (first, length, step) => Array.from({ length }, (_, index) => first + index * step);
  const { video } = await melt(input, { version: 1, duration: 8, keep });
  expect(video[0].numbers).toEqual([...frames(30, 30, 1), ...frames(60, 15, 4), ...frames(120, 30, 1)]);
});

test('melt dissolves the picture from what was cut, and plays none of its sound', async () => {
  const sound = [
    [2, 2.2],
    [4.05, 4.5],
  ];
  const { path: input } = await makeRecording(path('dissolved.mov'), { sound });
  const keep = [1, 4].map((start) => ({ start, end: start + 1 }));
  const { video, audio } = await melt({ input, dissolveSeconds: 0.2 }, { version: 1, duration: 8, keep });
  const frames = (first, length) => Array.from({ length }, (_, index) => first + index);
  const { numbers } = video[0];
  // A frame's number reads as that of the picture which has the greater share.
  expect(numbers.slice(0, 32)).toEqual(frames(30, 32));
  expect(numbers.slice(34)).toEqual(frames(124, 26));
  expectOnsets(audio[0], [1.05], 0.002);
});

test('melt plays every sound track', async () => {
  const audio = [{ sound: [[1.2, 1.5]] }, { sound: [[4.3, 4.6]], channels: 2 }];
  const { path: input } = await makeRecording(path('tracks.mov'), { audio });
  const keep = [
    { start: 1, end: 2 },
    { start: 4, end: 5 },
  ];
  expectOnsets((await melt(input, { version: 1, duration: 8, keep })).audio[0], [0.2, 1.3], 0.002);
});

test('a filter on the producer of one clip, where Shotcut puts it, leaves the other clips alone', async () => {
  const sound = [1, 3, 5].map((second) => [second + 0.2, second + 0.5]);
  const { path: input } = await makeRecording(path('filtered.mov'), { audio: [{ sound }] });
  const keep = [1, 3, 5].map((start) => ({ start, end: start + 1 }));
  const muteSecondClip = (text) => {
    const [, id] = [...text.matchAll(/<entry producer="(?!black)(.*?)"/g)][1];
    const mute = '<filter mlt_service="volume"><property name="gain">0</property></filter>';
    return text.replace(new RegExp(`(<producer id="${id}".*?)(</producer>)`, 's'), `$1${mute}$2`);
  };
  expectOnsets((await melt(input, { version: 1, duration: 8, keep }, muteSecondClip)).audio[0], [0.2, 2.2], 0.002);
});

test('melt plays sound alone, each span widened to whole frames', async () => {
  const { path: input, audio } = await makeRecording(path('talk.wav'), { video: [] });
  const { cutList } = await detectSilence({ input });
  let position = 0;
  const expected = cutList.keep.map(({ start, end }, index) => {
    const [from, to] = [Math.floor(start * 30) / 30, Math.ceil(end * 30) / 30];
    position += to - from;
    return position - to + audio[0].sound[index][0];
  });
  expectOnsets((await melt(input, cutList)).audio[0], expected, 0.002);
});

test('melt shows the first camera over the second, and plays only what is mixed, each at its time', async () => {
  const make = async (name, description) => (await makeRecording(path(name), description)).path;
  const placed = (input, isMixed, ...stretches) => ({
    input,
    isMixed,
    clock: { rate: 1, stretches: stretches.map(([startSeconds, offsetSeconds]) => ({ startSeconds, offsetSeconds })) },
  });
  const files = [
    placed(await make('top.mov', { seconds: 5, sound: [[1.6, 1.7]] }), false, [0, 0]),
    placed(await make('below.mov', { audio: [] }), false, [0, -1]),
    placed(
      await make('host.wav', {
        video: [],
        sound: [
          [2.2, 2.3],
          [5.2, 5.3],
        ],
      }),
      true,
      [0, -1],
      [5, 0.5],
    ),
    placed(await make('guest.wav', { video: [], sound: [[0.1, 0.2]] }), true, [0, 4.5]),
  ];
  const keep = [
    { start: 1, end: 2 },
    { start: 4, end: 6 },
  ];
  const { video, audio } = await melt({ files }, { version: 1, keep });
  const second = (first) => Array.from({ length: 30 }, (_, index) => first + index);
  expect(video[0].numbers).toEqual([30, 120, 180].flatMap(second));
  expectOnsets(audio[0], [0.2, 1.6, 2.7], 0.002);
});

test('melt plays what removeSilence mixes', async () => {
  const make = async (name, description) => (await makeRecording(path(name), description)).path;
  const mix = [
    { input: await make('camera.mov', { sound: [[1.7, 1.8]] }) },
    {
      input: await make('first.wav', {
        video: [],
        seconds: 9,
        sound: [
          [1.5, 3],
          [6.6, 7.5],
        ],
      }),
      offsetSeconds: -0.61,
    },
    { input: await make('second.wav', { video: [], seconds: 3, sound: [[1, 2]] }), offsetSeconds: 2.644 },
  ];
  await expectSameCut({ mix });
});

test('melt plays what removeSilence joins', async () => {
  const sounds = [
    [[0.8, 1.9]],
    [[1.1, 3]],
    [
      [0, 0.5],
      [1.8, 2.4],
    ],
  ];
  const parts = await Promise.all(
    sounds.map((sound, index) => makeRecording(path(`part${index}.mov`), { seconds: 3, sound })),
  );
  await expectSameCut({ join: parts.map((part) => part.path) });
});
