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
