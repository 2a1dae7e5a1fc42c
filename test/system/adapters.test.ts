import { fileURLToPath } from 'node:url';
import { exportCuts } from '@hushcut/core';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/ffmpeg.js';
import { makeRecording } from '../support/recording.js';

const path = scratchFolder();
const SCRIPT = fileURLToPath(new URL('read-timeline.py', import.meta.url));
const ADAPTERS = { edl: 'cmx_3600', fcp7: 'fcp_xml', fcpxml: 'fcpx_xml', otio: 'otio_json' };
const RATE = 25;
const HOUR = 3600 * RATE;

/** Rows of track kind, clip name, position, length and source frame. */
async function readBack(format, keep, placed) {
  const python = process.env.HUSHCUT_PYTHON;
  if (!python) throw new Error('Set HUSHCUT_PYTHON to a Python that has the packages of .ci/requirements.txt.');
  const input = await exportCuts({ cutList: { version: 1, keep }, format, ...placed });
  return JSON.parse((await execa(python, [SCRIPT, ADAPTERS[format], `${RATE}`], { input })).stdout);
}

beforeAll(async () => {
  const camera = (name, timecode) =>
    makeRecording(path(name), { frameRate: RATE, audio: [{ channels: 1 }], outputArgs: ['-timecode', timecode] });
  await camera('a.mov', '01:00:00:00');
  await camera('b.mov', '02:00:00:00');
  await makeRecording(path('mic.wav'), { video: [], audio: [{ channels: 1 }] });
});

const KEEP = [
  { start: 1, end: 2 },
  { start: 4, end: 6 },
];
const CAMERA = [
  ['a.mov', 0, 25, HOUR + 25],
  ['a.mov', 25, 50, HOUR + 100],
];
const on = (kind, clips) => clips.map((clip) => [kind, ...clip]);

describe.each(Object.keys(ADAPTERS))("OpenTimelineIO's adapter reads the %s", (format) => {
  // In FCPXML a clip's sound is part of the clip.
  const withSound = (clips) => [...on('Video', clips), ...(format === 'fcpxml' ? [] : on('Audio', clips))];

  test('of one file', async () => {
    expect(await readBack(format, KEEP, { input: path('a.mov') })).toEqual(withSound(CAMERA));
  });

  test('with dissolves in the picture alone, and every clip where it was', async () => {
    const keep = [...KEEP, { start: 7, end: 7.12 }];
    const rows = await readBack(format, keep, { input: path('a.mov'), dissolveSeconds: 0.2 });
    expect(rows.filter((row) => row[1] === 'a.mov')).toEqual(withSound([...CAMERA, ['a.mov', 75, 3, HOUR + 175]]));
    // The adapter for FCPXML passes over transitions.
    const dissolves =
      format === 'fcpxml'
        ? []
        : [
            [25, 5],
            [75, 2],
          ];
    expect(rows.filter((row) => row[1] !== 'a.mov')).toEqual(dissolves.map((at) => ['Video', 'SMPTE_Dissolve', ...at]));
  });

  test('of parts', async () => {
    const part = (name, at) => ({ input: path(name), startSeconds: 8 * at, endSeconds: 8 * at + 8 });
    const rows = await readBack(format, [KEEP[0], { start: 7, end: 10 }], { parts: ['a.mov', 'b.mov'].map(part) });
    expect(rows).toEqual(withSound([CAMERA[0], ['a.mov', 25, 25, HOUR + 175], ['b.mov', 50, 50, 2 * HOUR]]));
  });
});

test.each(['fcp7', 'fcpxml'])('its adapter reads the %s of a camera and a microphone', async (format) => {
  const at = (name, offsetSeconds, isMixed) => ({
    input: path(name),
    isMixed,
    clock: { rate: 1, stretches: [{ startSeconds: 0, offsetSeconds }] },
  });
  const rows = await readBack(format, KEEP, { files: [at('a.mov', 0, false), at('mic.wav', -1, true)] });
  expect(rows.filter(([kind]) => kind === 'Video')).toEqual(on('Video', CAMERA));
  expect(rows.filter(([, name]) => name === 'mic.wav')).toEqual([
    ['Audio', 'mic.wav', 0, 25, 50],
    ['Audio', 'mic.wav', 25, 50, 125],
  ]);
});
