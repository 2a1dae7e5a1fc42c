import { readFile, writeFile } from 'node:fs/promises';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { makeRecording } from '../../../test/support/recording.js';
import { expectRightCut } from '../../../test/support/right-cut.js';
import { getDuration, probe, removeSilence } from '../src/index.js';

const path = scratchFolder();
const [mp4, wav] = await Promise.all([makeRecording(path('a b.mp4')), makeRecording(path('a.wav'), { video: [] })]);
const bytes = await readFile(mp4.path);

test('an MP4 with its index at the end is cut from a view of memory, which stays as it was', async () => {
  expect(bytes.indexOf('moov')).toBeGreaterThan(bytes.indexOf('mdat'));
  const input = new Uint8Array(Buffer.concat([Buffer.alloc(3), bytes])).subarray(3);
  const result = await removeSilence({ input, output: pathToFileURL(path('out 1.mp4')), format: 'mp4' });
  expect(result.route).toBe('copy');
  expectRightCut(mp4, await inspect(path('out 1.mp4')));
  expect(bytes.equals(input)).toBe(true);
});

/** Cuts a file by its name and from memory. What they give must be the same. */
async function cutBothWays(file, name, options = {}) {
  const cut = async (input, output) => {
    const warnings = [];
    const onMessage = ({ level, text }) => level === 'warning' && warnings.push(text.replace(file, 'the input buffer'));
    // A lossy track's bit rate is estimated from the opening alone, and so differs a little.
    const encoderArgs = output.endsWith('.wav') ? [] : ['-c:a', 'aac', '-b:a', '96k'];
    const { cutList, route } = await removeSilence({ input, output, encoderArgs, onMessage, ...options });
    const { stdout } = await ffmpeg(['-i', output, '-map', '0', '-map', '-0:t?', '-c', 'copy', '-f', 'framemd5', '-']);
    const { chapters, streams } = await ffprobe(output);
    return { cutList, route, warnings, chapters, kinds: streams.map((each) => each.codec_type), packets: `${stdout}` };
  };
  const fromMemory = await cut(await readFile(file), path(`memory ${name}`));
  expect(fromMemory).toEqual(await cut(file, path(`named ${name}`)));
  return fromMemory;
}

test.each([
  ['loudness', wav, 'wav', { loudnessLufs: -20 }],
  ['auto', wav, 'wav', { thresholdDb: 'auto' }],
  ['words', wav, 'wav', { transcript: { words: [{ text: 'um', startSeconds: 1, endSeconds: 1.4, isCut: true }] } }],
  ['motion', mp4, 'mp4', { motion: true, ignoreNoSilence: true }],
])('a Buffer gets the first pass of %s, as a file does', async (name, { path: file }, extension, options) => {
  await cutBothWays(file, `${name}.${extension}`, options);
});

test.each(['mkv', 'mp4'])('a Buffer of %s keeps its chapters, subtitles and cover', async (extension) => {
  await writeFile(path('a.srt'), '1\n00:00:01,000 --> 00:00:07,000\nHello.\n');
  await writeFile(path('chapters'), ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1\nSTART=0\nEND=8\ntitle=One\n');
  await ffmpeg(['-i', mp4.path, '-frames:v', 1, '-update', 1, path('cover.png')]);
  const attach = (file, type, at) => ['-attach', path(file), `-metadata:s:t:${at}`, `mimetype=${type}`];
  const rest =
    extension === 'mkv'
      ? [...attach('cover.png', 'image/png', 0), ...attach('a.srt', 'text/plain', 1)]
      : ['-map', 3, '-disposition:v:1', 'attached_pic', '-c:s', 'mov_text'];
  const inputs = [mp4.path, path('a.srt'), path('chapters'), path('cover.png')].flatMap((file) => ['-i', file]);
  await ffmpeg([...inputs, '-map', 0, '-map', 1, '-c', 'copy', ...rest, path(`rich.${extension}`)]);
  const { chapters, kinds, warnings } = await cutBothWays(path(`rich.${extension}`), `rich.${extension}`);
  expect([chapters.length, warnings]).toEqual([1, []]);
  expect(kinds).toContain('subtitle');
});

test('a Buffer that goes on past the size in its header is read to its end, twice', async () => {
  const overrun = await readFile(wav.path);
  overrun.writeUInt32LE(96_000, overrun.indexOf('data') + 4);
  const { cutCount } = await removeSilence({ input: overrun, output: path('overrun.wav'), loudnessLufs: -20 });
  expect(cutCount).toBe(4);
});

test('an empty Buffer is refused', async () => {
  await expect(probe(Buffer.alloc(0))).rejects.toThrow(/is empty/);
});

test('an MP4 in memory that lacks its index is refused', async () => {
  await expect(probe(bytes.subarray(0, 5000))).rejects.toThrow(/without its index/);
});

test('a Buffer and a URL have a duration', async () => {
  for (const input of [bytes, pathToFileURL(mp4.path)]) expect(await getDuration(input)).toBeCloseTo(8, 1);
  await expect(getDuration(new URL('data:,x'))).rejects.toMatchObject({ code: 'INVALID_OPTION' });
});

test('a web stream is cut into a web stream', async () => {
  const { readable, writable } = new TransformStream();
  const input = new Blob([await readFile(wav.path)]).stream();
  const [{ cutCount, outputSeconds }, output] = await Promise.all([
    removeSilence({ input, output: writable, format: 'wav' }),
    new Response(readable).arrayBuffer(),
  ]);
  expect(cutCount).toBe(4);
  expect(output.byteLength / 96_000).toBeCloseTo(outputSeconds, 2);
});

test('a web stream that has stalled is unlocked after a timeout', async () => {
  const input = new ReadableStream();
  await expect(probe(input, { timeoutSeconds: 0.2 })).rejects.toMatchObject({ code: 'TIMEOUT' });
  expect(input.locked).toBe(false);
});
