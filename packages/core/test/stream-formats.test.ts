import { createWriteStream } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import { PassThrough, Writable } from 'node:stream';
import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
const [talk, live] = await Promise.all([
  makeRecording(path('talk.mov')),
  // One GOP, with a cut in it.
  makeRecording(path('live.mkv'), {
    seconds: 20,
    sound: [
      [0, 2],
      [3, 20],
    ],
    keyframeInterval: 1000,
  }),
]);

test.each([
  ['mp4', 'copy'],
  ['mp4', 'encode'],
  ['mkv', 'copy'],
  ['ts', 'copy'],
  ['webm', 'encode'],
  ['opus', 'audio'],
  ['wav', 'audio'],
])('a stream of %s is a right cut, in sync, on the %s route', async (format, route) => {
  const file = path(`${route}.${format}`);
  const reencode = route === 'encode';
  const result = await removeSilence({ input: talk.path, output: createWriteStream(file), format, reencode });
  expect(result.route).toBe(route);
  const output = await inspect(file);
  expectRightCut(route === 'audio' ? { ...talk, video: [] } : talk, output);
  if (route === 'copy') expect(result.copiedFrames).toBeGreaterThan(0);
  if (format === 'mp4') expect(output.video[0].frames[0].seconds).toBe(0);
});

test.each([
  ...['mp4', 'mkv', 'webm', 'ts', 'mp3', 'opus', 'wav'].map((format) => [format, 'a long GOP']),
  ['mp4', 'sound alone'],
  ['mkv', 'sound alone'],
])('%s flows while the input arrives, from %s', async (format, kind) => {
  const isSound = kind === 'sound alone';
  const input = new PassThrough();
  input.write(isSound ? Buffer.from(live.audio[0].samples.buffer) : await readFile(live.path));
  let bytes = 0;
  let earlyBytes = 0;
  const patience = setTimeout(() => input.end(), 15_000);
  const output = new Writable({
    write(chunk, _encoding, done) {
      bytes += chunk.length;
      if (!input.writableEnded) earlyBytes = bytes;
      // More than any header, so media has come. Until then, the input stays open.
      if (bytes > 20_000) input.end();
      done();
    },
  });
  await removeSilence({ input, output, format, rawAudio: isSound ? { sampleRate: 48000, channels: 1 } : undefined });
  clearTimeout(patience);
  expect(earlyBytes).toBeGreaterThan(20_000);
});

test('a stream keeps what it can of the extras, and names the rest', async () => {
  await writeFile(
    path('meta.txt'),
    ';FFMETADATA1\ntitle=T\nmood=calm\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=8\ntitle=One\n',
  );
  await writeFile(path('cues.srt'), '1\n00:00:01,000 --> 00:00:02,000\nHello\n');
  const inputs = [talk.path, path('meta.txt'), path('cues.srt')].flatMap((name) => ['-i', name]);
  await ffmpeg([...inputs, '-map', 0, '-map', 2, '-map_metadata', 1, '-c', 'copy', path('rich.mkv')]);
  for (const [format, lost, streamCount] of [
    ['mkv', [], 3],
    ['mp4', [/subtitles.*in a stream/, /tag mood.*in a stream/i], 2],
    ['mp3', [/subtitles.*in a stream/], 1],
  ]) {
    const warnings = [];
    const onMessage = ({ level, text }) => level === 'warning' && !/bundled/.test(text) && warnings.push(text);
    const file = path(`rich-out.${format}`);
    await removeSilence({ input: path('rich.mkv'), output: createWriteStream(file), format, onMessage });
    const probed = await ffprobe(file);
    expect(warnings).toEqual(lost.map((pattern) => expect.stringMatching(pattern)));
    expect(probed.streams.filter(({ codec_type }) => codec_type !== 'data')).toHaveLength(streamCount);
    expect([probed.format.tags.title, probed.chapters.map(({ tags }) => tags.title)]).toEqual(['T', ['One']]);
  }
});

test('a failure before the first byte leaves the stream as it was', async () => {
  const silence = { input: Buffer.alloc(96_000), rawAudio: { sampleRate: 48000, channels: 1 }, format: 'mp3' };
  const output = new PassThrough();
  await expect(removeSilence({ ...silence, output })).rejects.toMatchObject({ code: 'ALL_SILENT' });
  expect([output.destroyed, output.writableEnded, output.readableLength]).toEqual([false, false, 0]);
  const web = new WritableStream();
  await expect(removeSilence({ ...silence, output: web })).rejects.toMatchObject({ code: 'ALL_SILENT' });
  await web.getWriter().write(Uint8Array.of(1));
});

test('a damaged input destroys the stream, so that its reader cannot take it for whole', async () => {
  const input = (await readFile(live.path)).subarray(0, 900_000);
  const output = new PassThrough().resume();
  const error = await removeSilence({ input, output, format: 'wav' }).catch((reason) => reason);
  expect(error.name).toBe('DamagedInputError');
  expect([output.errored, output.writableEnded]).toEqual([error, false]);
});

test('a reader that has left stops the job', async () => {
  const { readable, writable } = new TransformStream();
  await readable.cancel();
  for (const output of [writable, new PassThrough().destroy()]) {
    const job = removeSilence({ input: talk.path, output, format: 'wav' });
    await expect(job).rejects.toMatchObject({ code: 'OUTPUT_CLOSED' });
  }
});
