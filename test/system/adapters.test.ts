import { fileURLToPath } from 'node:url';
import { exportCuts } from '@hushcut/core';
import { execa } from 'execa';
import { beforeAll, describe, expect, test } from 'vitest';
import { scratchFolder } from '../support/ffmpeg.js';
import { makeRecording } from '../support/recording.js';

const path = scratchFolder();
const SCRIPT = fileURLToPath(new URL('read-timeline.py', import.meta.url));
const ADAPTERS = { edl: 'cmx_3600', fcp7: 'fcp_xml', fcpxml: 'fcpx_xml' };
const RATE = 25;
const HOUR = 3600 * RATE;

/** Rows of track kind, clip name, position, length and source frame. */
async function readBack(format, keep, placed) {
  const python = process.env.HUSHCUT_PYTHON;
  if (!python) throw new Error('Set HUSHCUT_PYTHON to a Python that has the packages of .ci/requirements.txt.');
  const input = await exportCuts({ cutList: { version: 1, keep }, format, ...placed });
  const rows = JSON.parse((await execa(python, [SCRIPT, ADAPTERS[format], `${RATE}`], { input })).stdout);
  console.log(format, JSON.stringify(rows));
  return rows;
}

beforeAll(async () => {
  const camera = (name, timecode) =>
    makeRecording(path(name), { frameRate: RATE, audio: [{ channels: 1 }], outputArgs: ['-timecode', timecode] });
  await camera('a.mov', '01:00:00:00');
  await camera('b.mov', '02:00:00:00');
  await makeRecording(path('mic.wav'), { video: [], audio: [{ channels: 1 }] });
});

describe.each(Object.keys(ADAPTERS))("OpenTimelineIO's adapter reads the %s", (format) => {
  const keep = [
    { start: 1, end: 2 },
    { start: 4, end: 6 },
  ];
  test('of one file', async () => {
    await readBack(format, keep, { input: path('a.mov') });
  });
  test('of parts', async () => {
    const parts = ['a.mov', 'b.mov'].map((name, at) => ({
      input: path(name),
      startSeconds: 8 * at,
      endSeconds: 8 * at + 8,
    }));
    await readBack(format, [keep[0], { start: 7, end: 10 }], { parts });
  });
  test('of a camera and a microphone', async () => {
    const at = (name, offsetSeconds, isMixed) => ({
      input: path(name),
      isMixed,
      clock: { rate: 1, stretches: [{ startSeconds: 0, offsetSeconds }] },
    });
    await readBack(format, keep, { files: [at('a.mov', 0, false), at('mic.wav', -1, true)] });
  });
});
