import { createReadStream, createWriteStream, readFileSync, writeFileSync } from 'node:fs';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { makeRecording } from '../../../test/support/recording.js';
import { findSound } from '../../../test/support/sound.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
// Copying MP3 at 24 kHz into a stream needs more than the default margins.
const OPTIONS = { thresholdDb: -35, minSilenceSeconds: 2, marginBeforeSeconds: 0.15, marginAfterSeconds: 0.15 };
const PART = {
  seconds: 6,
  sound: [
    [0.5, 1.5],
    [4, 5],
  ],
  video: [],
  audioArgs: ['-b:a', '96k'],
};

/** Where ffmpeg hears sound, going by the samples alone. The decoder must have nothing to say of an output. */
async function listen(file) {
  const { stdout, log } = await ffmpeg(['-i', file, '-ac', 1, '-ar', 48000, '-f', 's16le', '-']);
  const samples = new Int16Array(new Uint8Array(stdout).buffer);
  const spans = findSound({ samples, sampleRate: 48000, channels: 1 });
  return { spans, log: log.replace(/.*Estimating duration.*\n/, '') };
}

/** Three files end to end, as `cat` joins them. The middle one has another format. */
async function join(name, type, outer, middle) {
  const [first, second] = await Promise.all(
    [outer, middle].map((format, index) => makeRecording(path(`${name} ${index}.${type}`), { ...PART, ...format })),
  );
  const file = path(`${name}.${type}`);
  writeFileSync(file, Buffer.concat([first, second, first].map((part) => readFileSync(part.path))));
  return file;
}

describe.each([
  ['MP3 from 44.1 to 48 kHz', 'mp3', 'mp3', { sampleRate: 44100 }, { sampleRate: 48000 }],
  ['MP3 from 44.1 to 22.05 kHz', 'mp3', 'mp3', { sampleRate: 44100 }, { sampleRate: 22050 }],
  ['MP3 from 24 to 48 kHz', 'mp3', 'mp3', { sampleRate: 24000 }, { sampleRate: 48000 }],
  [
    'MP3 from stereo at 32 kHz to mono at 16',
    'mp3',
    'mp3',
    { sampleRate: 32000, channels: 2 },
    { sampleRate: 16000, channels: 1 },
  ],
  [
    'MP3 from mono at 44.1 kHz to stereo at 48',
    'mp3',
    'mp3',
    { sampleRate: 44100, channels: 1 },
    { sampleRate: 48000, channels: 2 },
  ],
  ['MP3 from stereo to mono', 'mp3', 'mp3', { channels: 2 }, { channels: 1 }],
  ['AAC from stereo to mono', 'aac', 'mp4', { channels: 2 }, { channels: 1 }],
])('%s and back', async (name, type, format, outer, middle) => {
  const file = await join(name, type, outer, middle);
  const source = await listen(file);

  test.each([
    ['a file', (output) => ({ input: file, output })],
    ['a stream', (output) => ({ input: createReadStream(file), output })],
    ['a file into a stream', (output) => ({ input: file, output: createWriteStream(output), format })],
  ])('keeps all its sound, in its place, from %s', async (kind, open) => {
    const output = path(`${name} from ${kind}.${format}`);
    const result = await removeSilence({ ...OPTIONS, ...open(output) });
    expect(result.cutCount).toBe(3);
    // Only a job between files can start over, and encode it all.
    expect(result.copiedAudioTracks).toBe(kind === 'a file' ? 0 : 1);
    expect(Math.abs(result.inputSeconds - 18)).toBeLessThan(0.4);

    const cut = await listen(output);
    expect(cut.log).toBe('');
    expect(cut.spans.map(([start, end]) => end - start)).toEqual(Array(6).fill(expect.closeTo(1, 1.5)));
    // Neither pause across a change of format is cut, so each lasts as in the source, give or take its junk.
    for (const index of [2, 4]) {
      const [before, after] = [source, cut].map(({ spans }) => spans[index][0] - spans[index - 1][1]);
      expect(Math.abs(after - before)).toBeLessThan(0.06);
    }
  });
});

test('the encoded rest of a stream is where encoding all of it puts it', async () => {
  const file = await join('exact', 'aac', { channels: 2 }, { channels: 1 });
  const starts = async (name, options) => {
    await removeSilence({ input: createReadStream(file), output: path(name), minSilenceSeconds: 30, ...options });
    return (await listen(path(name))).spans.map(([start]) => start);
  };
  const encoded = await starts('encoded.m4a', { reencode: true });
  expect(encoded).toHaveLength(6);
  expect(await starts('copied.m4a', {})).toEqual(encoded.map((start) => expect.closeTo(start, 2.5)));
});

test('a stream that breaks off at damage, while its rest is being encoded, still ends', async () => {
  const file = await join('backward', 'mp3', { sampleRate: 48000 }, { sampleRate: 44100 });
  await ffmpeg(['-i', file, '-c', 'copy', path('backward.nut')]);
  let count = 0;
  // From about 10 s, time stands still.
  let heldPts;
  const input = createReadStream(path('backward.nut'))
    .pipe(new NutDemuxer())
    .map((item) => {
      if (++count < 400) return item;
      heldPts ??= item.pts;
      return { ...item, pts: heldPts };
    })
    .pipe(new NutMuxer());
  const lines = [];
  const onMessage = ({ text }) => lines.push(text);
  const job = removeSilence({ input, output: path('salvaged.mp3'), onMessage, timeoutSeconds: 60 });
  await expect(job).rejects.toMatchObject({ code: 'INPUT_DAMAGED', message: expect.stringContaining('runs backward') });
  expect(lines).toContainEqual(expect.stringContaining('its format changes'));
});
