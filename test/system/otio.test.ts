import { exportCuts } from '@hushcut/core';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { scratchFolder } from '../support/ffmpeg.js';
import { makeRecording } from '../support/recording.js';

const path = scratchFolder();

/** The rows of read-otio.cpp. */
async function readOtio(text) {
  const program = process.env.HUSHCUT_READ_OTIO;
  if (!program) throw new Error('Run .ci/unpack-unstable FOLDER, and set HUSHCUT_READ_OTIO to FOLDER/bin/read-otio.');
  const { stdout } = await execa(program, { input: text, lines: true });
  return stdout.map((line) => line.split('\t').map((field) => (/^[\d.]+$/.test(field) ? Number(field) : field)));
}

const exportOtio = (input, keep) => exportCuts({ cutList: { version: 1, duration: 8, keep }, format: 'otio', input });

test.each([
  ['25', 25, '10:00:00:00', ['10:00:01:05', '10:00:02:10', '10:00:07:05']],
  ['24000/1001', 24000 / 1001, '00:59:59:00', ['01:00:00:06', '01:00:01:12', '01:00:06:12']],
  ['30000/1001', 30000 / 1001, '01:00:58;15', ['01:00:59;15', '01:01:00;17', '01:01:04;17']],
])('OpenTimelineIO finds each clip of each track at %s fps', async (frameRate, perSecond, timecode, labels) => {
  const { path: input } = await makeRecording(path(`Q&A "é" ${Math.round(perSecond)}%.mov`), {
    frameRate,
    audio: [{ channels: 2 }, { channels: 1 }],
    outputArgs: ['-timecode', timecode],
  });
  const span = (from, to, speed) => ({ start: from / perSecond, end: to / perSecond, speed });
  const clips = [
    [0, 30, 30, labels[0], 1, input],
    [30, 15, 60, labels[1], 4, input],
    [45, 10, 180, labels[2], 1, input],
  ];
  expect(await readOtio(await exportOtio(input, [span(30, 60), span(60, 120, 4), span(180, 190)]))).toEqual(
    ['Video', 'Audio', 'Audio'].flatMap((kind) => clips.map((clip) => [kind, ...clip])),
  );
});

test('OpenTimelineIO reads sound alone to its end, and an empty timeline, and refuses damaged ones', async () => {
  const { path: input } = await makeRecording(path('talk.wav'), { video: [] });
  const text = await exportOtio(input, [{ start: 6, end: 8, speed: 2 }]);
  expect(await readOtio(text)).toEqual([['Audio', 0, 30, 180, '00:00:06:00', 2, input]]);
  expect(await readOtio(await exportOtio(input, []))).toEqual([]);
  await expect(readOtio(text.replace('LinearTimeWarp.1', 'TimeWarp.1'))).rejects.toMatchObject({ exitCode: 1 });
  await expect(readOtio(text.replace('"value": 180', '"value": 181'))).rejects.toThrow('outside its media');
});

test('OpenTimelineIO places several files, and parts', async () => {
  const make = async (name, description) => (await makeRecording(path(name), description)).path;
  const a = await make('a.mov', { outputArgs: ['-timecode', '01:00:00:00'] });
  const b = await make('b.mov', { frameRate: 25, audio: [], outputArgs: ['-timecode', '02:00:00:00'] });
  const mic = await make('mic.wav', { video: [] });
  const read = async (keep, placed) =>
    readOtio(await exportCuts({ cutList: { version: 1, keep }, format: 'otio', ...placed }));
  const at = (input, offsetSeconds, isMixed) => ({
    input,
    isMixed,
    clock: { rate: 1, stretches: [{ startSeconds: 0, offsetSeconds }] },
  });
  expect(
    await read([{ start: 1, end: 3 }], { files: [at(a, 0, false), at(b, 2, false), at(mic, -0.01, true)] }),
  ).toEqual([
    ['Video', 30, 30, 0, '02:00:00:00', 1, b],
    ['Video', 0, 60, 30, '01:00:01:00', 1, a],
    ['Audio', 0, 60, 30.3, '00:00:01:00', 1, mic],
  ]);
  const parts = [a, b].map((input, index) => ({ input, startSeconds: 8 * index, endSeconds: 8 * index + 8 }));
  expect(await read([{ start: 7, end: 16 }], { parts })).toEqual([
    ['Video', 0, 30, 210, '01:00:07:00', 1, a],
    ['Video', 30, 240, 0, '02:00:00:00', 1, b],
    ['Audio', 0, 30, 210, '01:00:07:00', 1, a],
  ]);
});
