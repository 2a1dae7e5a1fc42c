import { readFile, writeFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { EVERY_FRAME } from '../../../test/support/inspect.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { matrix } from '../../../test/support/tiers.js';
import { exportCuts } from '../src/index.js';
import { checkExport } from '../src/internal.js';

const path = scratchFolder();
const cutList = { version: 1, duration: 9, keep: [{ start: 1.001, end: 8.05 }] };
const plain = once(() => makeRecording(path('Q&A é.mp4')));

async function exported(input, format, more = {}) {
  const warnings = [];
  const onMessage = ({ level, text }) => level === 'warning' && warnings.push(text);
  return { text: await exportCuts({ cutList, format, input, onMessage, ...more }), warnings };
}

test('describes the rate, length, timecode and every sound track of the file', async () => {
  const { path: input } = await makeRecording(path('camera.mov'), {
    frameRate: '30000/1001',
    audio: [{ channels: 2 }, { channels: 1 }],
    outputArgs: ['-timecode', '01:00:00;00'],
  });
  const { text, warnings } = await exported(input, 'fcpxml');
  expect(text).toContain('frameDuration="1001/30000s" width="64" height="32"');
  expect(text).toContain(`start="${107_892 * 1001}/30000s" duration="${240 * 1001}/30000s"`);
  expect(text).toContain(`offset="0s" start="${107_922 * 1001}/30000s" duration="${210 * 1001}/30000s" tcFormat="DF"`);
  expect(text).toContain('audioSources="2" audioChannels="3"');
  expect(warnings).toEqual([expect.stringContaining('2 sound tracks')]);
});

const assetStart = ({ text }) => /<asset .*?start="(.*?)"/.exec(text)[1];

/** A file with a timecode track, whose bytes `patch` changes. It gets the places of the sample entry and the sample. */
async function withTimecode(name, frameRate, timecode, patch = () => {}) {
  const input = path(name);
  const picture = ['-f', 'lavfi', '-i', `color=s=64x32:r=${frameRate}:d=9`, '-preset', 'ultrafast'];
  await ffmpeg([...picture, '-timecode', timecode, input]);
  const bytes = await readFile(input);
  patch(bytes, bytes.lastIndexOf('tmcd'), bytes.indexOf('mdat') + 4);
  await writeFile(input, bytes);
  return input;
}

test('Sony’s rtmd timecode is left out for Final Cut, with a warning, and kept for Resolve', async () => {
  const input = await withTimecode('sony.mov', 25, '00:00:00:00', (bytes, entry, sample) => {
    bytes.write('rtmd', entry);
    // Hours, minutes, seconds, the drop flag and frames. They overwrite the encoder's note in the first frame.
    bytes.set([2, 0, 0, 0, 5], sample + 13);
  });
  const forFinalCut = await exported(input, 'fcpxml');
  expect(assetStart(forFinalCut)).toBe('0s');
  expect(forFinalCut.warnings).toEqual([expect.stringMatching(/02:00:00:05 .*--count-from timecode/)]);
  const forResolve = await exported(input, 'fcpxml', { countFrom: 'timecode' });
  expect([assetStart(forResolve), forResolve.warnings]).toEqual(['180005/25s', []]);
  expect((await exported(input, 'otio')).text).toContain('"value": 180005');
});

test('drop-frame timecode at exactly 30 fps starts where Final Cut puts it', async () => {
  const input = await withTimecode('phone-30.mov', 30, '16:37:10;02');
  // Final Cut's own export of such a clip says 298851/5s.
  expect(assetStart(await exported(input, 'fcpxml'))).toBe(`${298_851 * 6}/30s`);
});

test('a timecode track that is marked drop-frame at 24 fps is still read', async () => {
  const input = await withTimecode('phone-24.mov', 24, '19:00:00:07', (bytes, entry) => {
    bytes.writeUInt32BE(1, entry + 16);
  });
  expect(assetStart(await exported(input, 'fcpxml'))).toBe(`${19 * 3600 * 24 + 7}/24s`);
});

test('refers to the file by a URL that leads back to it, or by mediaPath', async () => {
  const { path: input } = await plain();
  expect(fileURLToPath(/src="(.*?)"/.exec((await exported(input, 'fcpxml')).text)[1])).toBe(input);
  const { text } = await exported(input, 'fcpxml', { mediaPath: 'my talk.mp4' });
  expect(text).toContain('src="my%20talk.mp4"');
  expect(text).not.toContain('hushcut-test');
  const mediaPath = (path) => (path === input ? 'my talk.mp4' : path);
  expect((await exported(input, 'fcpxml', { mediaPath })).text).toBe(text);
});

test.each(matrix(['mkv', 'mp4']))('warns of a rate that varies only late in a .%s', async (extension) => {
  const input = path(`variable.${extension}`);
  const thin = ['-vf', "select='lt(n,180)+not(mod(n,3))+gt(n,220)'", ...EVERY_FRAME, '-preset', 'ultrafast'];
  await ffmpeg(['-i', (await plain()).path, ...thin, '-c:a', 'copy', input]);
  expect((await exported(input, 'otio')).warnings).toContainEqual(expect.stringContaining('variable frame rate'));
});

test.each(
  matrix([
    ['mkv', '30000/1001'],
    ['mkv', '60000/1001'],
    ['ts', '25'],
    ['avi', '25'],
  ]),
)('a constant rate in .%s at %s gets no warning', async (extension, frameRate) => {
  const { path: input } = await makeRecording(path(`${Number.parseInt(frameRate, 10)}.${extension}`), { frameRate });
  expect((await exported(input, 'otio')).warnings).toEqual([]);
});

test('frames hidden by an edit list are not counted', async () => {
  await ffmpeg(['-ss', 1.2, '-i', (await plain()).path, '-c', 'copy', path('trimmed.mp4')]);
  expect((await exported(path('trimmed.mp4'), 'fcpxml')).text).toContain('start="0s" duration="204/30s"');
});

test('sound that outlasts the picture is kept', async () => {
  const { path: whole } = await plain();
  const picture = ['-f', 'lavfi', '-i', 'color=s=64x32:r=30:d=3'];
  await ffmpeg([...picture, '-i', whole, '-map', 0, '-map', '1:a', '-c:a', 'copy', path('still.mp4')]);
  const { text, warnings } = await exported(path('still.mp4'), 'edl');
  expect(text).toMatch(/ AA? +C +00:00:03:00 00:00:08:00 00:00:02:00 00:00:07:00/);
  expect(warnings).toEqual([]);
});

test('sound alone starts at its Broadcast WAV time reference', async () => {
  const outputArgs = ['-write_bext', 1, '-metadata', `time_reference=${3600 * 48000}`];
  const { path: input } = await makeRecording(path('field.wav'), { video: [], outputArgs });
  expect((await exported(input, 'edl')).text).toMatch(/ A +C +01:00:01:00 01:00:08:00 00:00:00:00 00:00:07:00/);
});

test('names a second video track as left out', async () => {
  const { path: input } = await makeRecording(path('two.mkv'), { video: [{}, {}] });
  expect((await exported(input, 'mlt')).warnings).toEqual([expect.stringMatching(/stream 1 .* left out/)]);
});

test('a table needs no input, and a timeline needs a file', async () => {
  expect((await exported(undefined, 'csv')).text).toBe('start,end\n1.001,8.05\n');
  await execa('mkfifo', [path('pipe')]);
  for (const input of [undefined, Readable.from([]), path('pipe')]) {
    await expect(exported(input, 'edl')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  }
  await expect(exported(undefined, 'aaf')).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  await expect(exported(undefined, 'csv', { countFrom: 'one' })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  await expect(exported(path('absent.mp4'), 'edl')).rejects.toMatchObject({ code: 'INPUT_NOT_FOUND' });
  await writeFile(path('notes.txt'), 'Some notes.\n'.repeat(200));
  await expect(exported(path('notes.txt'), 'edl')).rejects.toMatchObject({ code: 'NOT_MEDIA' });
});

const placedAt = (input, offsetSeconds) => ({
  input,
  isMixed: true,
  clock: { rate: 1, stretches: [{ startSeconds: 0, offsetSeconds }] },
});

test('an open end is the end of the last file or part', async () => {
  const { path: input } = await plain();
  const open = { version: 1, keep: [{ start: 7, end: 10_000_000 }] };
  const parts = [0, 8].map((startSeconds) => ({ input, startSeconds, endSeconds: startSeconds + 8 }));
  for (const placed of [{ parts }, { files: [placedAt(input, 0), placedAt(input, 8)] }]) {
    const { text, warnings } = await exported(undefined, 'fcpxml', { cutList: open, ...placed });
    expect(text).toContain('<sequence format="r1" duration="270/30s"');
    expect(warnings).toEqual([]);
  }
});

test('what a timeline of several files would refuse is known before the cuts are', async () => {
  const { path: input } = await plain();
  const { path: pal } = await makeRecording(path('pal.mp4'), { frameRate: 25, seconds: 1, audio: [] });
  const refusal = (pattern) => ({ code: 'INVALID_OPTION', message: expect.stringMatching(pattern) });
  const mix = [{ input }, { input: pal }];
  await expect(checkExport({ format: 'edl', input: { mix } })).rejects.toMatchObject(refusal(/EDL.*2 files/));
  const files = [placedAt(input, 0), placedAt(pal, 0)];
  await expect(exported(undefined, 'edl', { files })).rejects.toMatchObject(refusal(/EDL.*2 files/));
  await expect(checkExport({ format: 'edl', input: { join: [input, pal] } })).rejects.toMatchObject(
    refusal(/pal.mp4 at 25/),
  );
  await expect(checkExport({ format: 'otio', input: Readable.from([]) })).rejects.toMatchObject(
    refusal(/must be a file/),
  );
  await expect(checkExport({ format: 'edl', input: { join: [input, input] } })).resolves.toBeUndefined();
  const split = [{ input: { join: [input, path('absent.mp4')] } }, { input }];
  await expect(checkExport({ format: 'mlt', input: { mix: split } })).rejects.toMatchObject({
    code: 'INPUT_NOT_FOUND',
  });
  await expect(checkExport({ format: 'mlt', input: { mix } })).resolves.toBeUndefined();
});

test.each([
  [{ files: [] }, /files must say/],
  [{ files: [{ input: 'a.mp4' }] }, /files must say/],
  [{ files: [placedAt('a.mp4', Number.NaN)] }, /files must say/],
  [{ parts: ['a.mp4'] }, /parts must say/],
  [{ files: [], parts: [] }, /either/],
  [{ files: [placedAt('a.mp4', 0)], mediaPath: 'b.mp4' }, /mediaPath/],
])('%j is refused', async (placed, message) => {
  await expect(exported(undefined, 'otio', placed)).rejects.toThrow(message);
});
