import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { NutDemuxer, NutMuxer } from '@hushcut/nut';
import { execa } from 'execa';
import fc from 'fast-check';
import { expect } from 'vitest';
import { annexB } from '../../packages/cut/src/codecs/nal-framing.js';
import { expectConforming } from './conformance.js';
import { ffmpeg, ffmpegPath, ffprobe } from './ffmpeg.js';
import { EVERY_FRAME, inspect } from './inspect.js';
import { makeRecording } from './recording.js';
import { removeOnRoute } from './routes.js';

export const FPS = 25;
export const SIZE = { width: 128, height: 72 };
const SEEK_FRAMES = 3;
const MOST_SPANS_SOUGHT = 4;

export const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);

/** x264's settings, under its own names, that change how pictures refer to each other or how headers are laid out. */
export const x264Settings = fc.record({
  cabac: fc.constantFrom(1, 0),
  // With none, x264 writes order counts of type 2.
  bframes: fc.constantFrom(0, 1, 3, 3, 5),
  'b-pyramid': fc.constantFrom('none', 'strict', 'normal'),
  'b-adapt': fc.constantFrom(0, 1),
  direct: fc.constantFrom('spatial', 'temporal'),
  ref: fc.constantFrom(1, 2, 3, 5),
  weightp: fc.constantFrom(0, 1, 2),
  weightb: fc.constantFrom(0, 1),
  slices: fc.constantFrom(1, 3),
  cqm: fc.constantFrom('flat', 'jvt'),
  'open-gop': fc.constantFrom(0, 1),
  keyint: fc.constantFrom(24, 60, 'infinite'),
});

/** Spans of frames to keep, as [first, end], from the lengths of each gap and span. */
export const keptSpans = fc
  .array(fc.tuple(fc.integer({ min: 1, max: 20 }), fc.integer({ min: 1, max: 45 })), { minLength: 3, maxLength: 6 })
  .map((lengths) => {
    let end = 0;
    return lengths.map(([gap, length]) => {
      end += gap + length;
      return [end - length, end];
    });
  });

/** Makes x264 weight its predictions. */
export const FADING = "eq=brightness='0.1*sin(3*t)':eval=frame";
/** Shrinks the picture into the corner of a still one, so that seams start from a copied frame and not a keyframe. */
export const MOSTLY_STILL =
  'split[a][b];[a]scale=32:16[small];[b]drawbox=c=gray:t=fill,noise=alls=40,scale=256:144[still];[still][small]overlay';

/** A recording by x264 that holds `spans`, with sound in the middle of the longer ones. */
export function recordX264(path, settings, spans, { pixelFormat = 'yuv420p', filter = FADING, ...rest } = {}) {
  const params = Object.entries({ scenecut: 0, crf: 20, ...settings }).map((pair) => pair.join('='));
  return makeRecording(path, {
    ...SIZE,
    frameRate: FPS,
    seconds: (spans.at(-1)[1] + 5) / FPS,
    sound: soundIn(spans).map(([first, end]) => [first / FPS, end / FPS]),
    videoArgs: ['-c:v', 'libx264', '-preset', 'fast', '-x264-params', params.join(':'), '-pix_fmt', pixelFormat],
    outputArgs: ['-vf', filter],
    ...rest,
  });
}

const soundIn = (spans) =>
  spans.filter(([first, end]) => end - first >= 12).map(([first, end]) => [first + 4, end - 4]);

/** The frames of a file as 16-bit or 8-bit samples, its video as Annex B, and the checksums of frames after seeks. */
export async function decodeH264(file, frameCount, seekSeconds = []) {
  const input = ['-guess_layout_max', 0, '-i', file];
  const seeks = seekSeconds.flatMap((seconds) => ['-ss', seconds.toFixed(3), ...input]);
  const outputs = [
    ['-map', '0:v', ...EVERY_FRAME, '-enc_time_base', '1:90000', '-f', 'rawvideo'],
    ['-map', '0:v', '-c', 'copy', '-f', 'h264'],
    ...seekSeconds.map((_, at) => ['-map', `${at + 1}:v`, ...EVERY_FRAME, '-frames:v', SEEK_FRAMES, '-f', 'framemd5']),
  ];
  const args = ['-v', 'warning', ...input, ...seeks, ...outputs.flatMap((each, at) => [...each, `pipe:${3 + at}`])];
  const { stdio } = await execa(ffmpegPath, args.map(String), {
    env: { GCONV_PATH: '/nonexistent' },
    stdio: ['ignore', 'ignore', 'pipe', ...outputs.map(() => 'pipe')],
    encoding: 'buffer',
    maxBuffer: 2 ** 31,
    stripFinalNewline: false,
  });
  const [log, raw, stream, ...lists] = stdio.slice(2).map((bytes) => Buffer.from(bytes));
  const size = raw.length / frameCount;
  return {
    log: log.toString(),
    stream,
    frames: range(0, frameCount).map((at) => raw.subarray(at * size, (at + 1) * size)),
    seeks: lists.map((list) => list.toString().match(/\b[0-9a-f]{32}$/gm) ?? []),
  };
}

export function psnrDb(a, b, depth = 8) {
  const [x, y] = [a, b].map((bytes) => (depth > 8 ? new Uint16Array(new Uint8Array(bytes).buffer) : bytes));
  let squares = 0;
  for (let i = 0; i < x.length; i++) squares += (x[i] - y[i]) ** 2;
  return 10 * Math.log10(((2 ** depth - 1) ** 2 * x.length) / squares);
}

/** The different SPSs in an Annex B stream. */
export function sequenceSets(stream) {
  const units = stream.toString('latin1').split('\0\0\x01');
  return new Set(units.filter((unit) => (unit.charCodeAt(0) & 0x1f) === 7).map((unit) => unit.replace(/\0+$/, '')));
}

/** What `expectRightH264Cut` needs to know of a source. */
export async function readSource(path, frameCount) {
  // In MPEG-TS the sound's priming comes before the first frame, and a cut list counts from there.
  const probe = path.endsWith('.ts') ? await ffprobe(path) : undefined;
  const startSeconds = probe ? probe.streams[0].start_time - probe.format.start_time : 0;
  return { path, startSeconds, ...(await decodeH264(path, frameCount)) };
}

/**
 * Keeps `spans` of a source on the copy route. Asserts that the output has just those frames, on the beat, each at
 * 40 dB, that it conforms, that its decoder is silent, and that seeks land right. `hasOpenGops` allows for what ffmpeg does on a seek
 * into an open GOP, cut or not: it logs the references that it lacks, and may pass over the leading frames.
 */
export async function expectRightH264Cut(source, spans, output, { hasOpenGops, hasSound = true, ...options } = {}) {
  const messages = [];
  const timeOf = (number) => source.startSeconds + number / FPS;
  const result = await removeOnRoute('copy', {
    input: source.path,
    output,
    cutList: { version: 1, keep: spans.map(([first, end]) => ({ start: timeOf(first), end: timeOf(end) })) },
    onMessage: ({ level, text }) =>
      level === 'debug' || text.includes('bundled ffmpeg') || messages.push({ level, text }),
    ...options,
  });
  expect(messages.filter(({ level }) => level === 'warning')).toEqual([]);

  await expectConforming(output);

  const kept = spans.flatMap((span) => range(...span));
  const { video, audio, log, format } = await inspect(output);
  const [{ frames, stream }] = video;
  expect(log, "the decoder's log").toBe('');
  expect(frames.length).toBe(kept.length);
  const late = frames.filter(({ seconds }, at) => Math.abs(seconds - frames[0].seconds - at / FPS) > 0.0011);
  expect(late, 'frames off the beat').toEqual([]);
  if (hasSound) {
    const due = soundIn(spans).map(([first]) => expect.closeTo(frames[kept.indexOf(first)].seconds, 2));
    expect(audio[0].onsets, 'onsets of sound').toEqual(due);
  }

  // MPEG-TS has no index, so ffmpeg's seeks in it land between keyframes. Elsewhere: each side of a cut, and inside.
  const places = spans.slice(-MOST_SPANS_SOUGHT).flatMap(([first, end]) => [first, (first + end) >> 1, end - 1]);
  const targets = places.map((number) => kept.indexOf(number));
  const sought = output.endsWith('.ts') ? [] : [...new Set(targets)];
  const seekSeconds = sought.map((at) => Math.max(0, frames[at].seconds - format.start_time - 0.25 / FPS));
  const decoded = await decodeH264(output, kept.length, seekSeconds);
  const depth = stream.pix_fmt.endsWith('10le') ? 10 : 8;
  const scores = kept.map((number, at) => ({ number, db: psnrDb(decoded.frames[at], source.frames[number], depth) }));
  expect(scores.filter(({ db }) => !(db >= 40)).slice(0, 5), 'frames under 40 dB').toEqual([]);
  const md5s = frames.map(({ md5 }) => md5);
  for (const [index, at] of sought.entries()) {
    const landed = hasOpenGops ? md5s.indexOf(decoded.seeks[index][0], at) : at;
    expect(landed - at, `frames passed over by a seek to ${at}`).toBeOneOf(range(0, 6));
    expect(decoded.seeks[index], `frames after a seek to ${at}`).toEqual(md5s.slice(landed, landed + SEEK_FRAMES));
  }
  if (!hasOpenGops) expect(decoded.log, 'the log of seeks').toBe('');

  const identicalFrames = scores.filter(({ db }) => db === Infinity).length;
  if (options.exactCopy) expect(identicalFrames, 'bit-identical frames').toBeGreaterThanOrEqual(result.copiedFrames);
  const notes = messages.map(({ text }) => text).join('\n');
  return { ...result, ...decoded, path: output, notes, scores, sequenceSetCount: sequenceSets(decoded.stream).size };
}

/** Writes `input`, a NUT file, to `output`, with the H.264 of its header (index -1) and of each packet edited. */
export async function editH264(input, output, edit) {
  const items = await createReadStream(input).pipe(new NutDemuxer()).toArray();
  let index = 0;
  const apply = (data, at) => annexB.join(edit([...annexB.split(data)], at));
  const edited = items.map((item) => {
    if (item.kind === 'packet') return item.streamIndex === 0 ? { ...item, data: apply(item.data, index++) } : item;
    const [video, ...others] = item.streams;
    return { ...item, streams: [{ ...video, extradata: apply(video.extradata, -1) }, ...others] };
  });
  const nut = Buffer.concat(await Readable.from(edited).pipe(new NutMuxer()).toArray());
  await ffmpeg(['-f', 'nut', '-i', 'pipe:0', '-c', 'copy', output], { input: nut });
}
