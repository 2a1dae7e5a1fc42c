import { buffer } from 'node:stream/consumers';
import { checkFormat } from '@hushcut/pcm';
import { TimeMap } from '@hushcut/timeline';
import { expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { measureLoudness } from '../../../test/support/microphones.js';
import { noise } from '../../../test/support/sound.js';
import { TALK_PATH } from '../../../test/support/spoken-words.js';
import { LimiterStream } from '../src/index.js';
import { BlockMeter, findLevelling } from '../src/internal.js';

const path = scratchFolder();
const WHOLE = [{ start: 0, end: 3600 }];

function sound(seconds, sampleAt, { sampleRate = 16_000, channels = 1 } = {}) {
  const samples = Float32Array.from({ length: seconds * sampleRate * channels }, (_, at) =>
    sampleAt(Math.floor(at / channels) / sampleRate, at),
  );
  return { format: 'f32le', sampleRate, channels, data: Buffer.from(samples.buffer) };
}

const inputArgs = ({ format, sampleRate, channels }) => ['-f', format, '-ar', sampleRate, '-ac', channels, '-i', '-'];

async function convert(pcm, format) {
  return { ...pcm, format, data: (await ffmpeg([...inputArgs(pcm), '-f', format, '-'], { input: pcm.data })).stdout };
}

/** ffmpeg 4's ebur128 resamples to 48 kHz, so it differs a little at other rates. */
async function judge(pcm, filter = 'anull') {
  await ffmpeg([...inputArgs(pcm), '-c', 'copy', path('judged.nut')], { input: pcm.data });
  return measureLoudness(path('judged.nut'), { filter });
}

function measure(pcm, layout) {
  const meter = new BlockMeter(checkFormat(pcm), layout);
  const size = 24 * 101 * pcm.channels;
  for (let at = 0; at < pcm.data.length; at += size) meter.add(pcm.data.subarray(at, at + size));
  return meter.finish();
}

function find(blocks, loudnessLufs, { keep = WHOLE, isOneOfSeveral = false } = {}) {
  return findLevelling(blocks, TimeMap.fromCutList({ version: 1, keep }), {
    loudnessLufs,
    ceilingDb: -1.2,
    isOneOfSeveral,
  });
}

async function level(pcm, levelling) {
  return { ...pcm, data: await buffer(new LimiterStream({ ...pcm, ...levelling }).end(pcm.data)) };
}

async function talk(sampleRate) {
  const { stdout } = await ffmpeg(['-i', TALK_PATH, '-t', 12, '-ar', sampleRate, '-ac', 1, '-f', 'f32le', '-']);
  return { format: 'f32le', sampleRate, channels: 1, data: stdout };
}

const tone = (seconds, hertz = 997) => Math.sin(2 * Math.PI * hertz * seconds);

test.each([
  [8000, 's16le', 'mono', 1],
  [22_050, 's24le', 'stereo', 2],
  [44_100, 's32le', '2.1', 3],
  [96_000, 'f64le', 'stereo', 2],
  [48_000, 'f32le', 'quad', 4],
  [48_000, 's16le', '5.1(side)', 6],
  [48_000, 's16le', '6.1(front)', 7],
  [48_000, 's16le', '7.1(wide)', 8],
  [48_000, 's16le', 'FL+FR+LFE+SL', 4],
])('measures %i Hz %s %s as ffmpeg does', async (sampleRate, format, layout, channels) => {
  const sampleAt = (seconds, at) =>
    (0.05 + 0.1 * (at % channels)) * (seconds < 1.5 ? 1 : 0.05) * (0.7 * tone(seconds, 60) + 0.3 * tone(seconds, 2500));
  const pcm = await convert(sound(3, sampleAt, { sampleRate, channels }), format);
  const { lufs } = await judge(pcm, `channelmap=channel_layout=${layout}`);
  const blocks = measure(pcm, layout.includes('+') ? `4 channels (${layout})` : layout);
  expect(Math.abs(find(blocks, -23).sourceLufs - lufs)).toBeLessThan(sampleRate < 20_000 ? 0.4 : 0.1);
});

const SOUNDS = {
  speech: () => talk(48_000),
  'speech at 16 kHz in 16 bits': async () => convert(await talk(16_000), 's16le'),
  'clicks over a quiet tone': () => sound(6, (seconds, at) => ((at + 2500) % 5003 < 3 ? 0.9 : 0.01 * tone(seconds))),
  plosives: () => sound(6, (seconds) => 0.02 * tone(seconds) + Math.exp(-60 * (seconds % 0.7)) * tone(seconds, 70)),
  'bursts of hiss': () =>
    sound(6, (seconds, at) => 0.1 * (noise(at, 1) - noise(at + 1, 1) / 2) * Math.exp(-9 * (seconds % 0.45)), {
      sampleRate: 48_000,
    }),
};

test.each(Object.keys(SOUNDS))('brings %s to the loudness, through the limiter', async (name) => {
  const pcm = await SOUNDS[name]();
  const blocks = measure(pcm);
  for (const loudnessLufs of [-23, -12, -10]) {
    const { lufs, peakDb } = await judge(await level(pcm, find(blocks, loudnessLufs)));
    expect(Math.abs(lufs - loudnessLufs)).toBeLessThanOrEqual(0.5);
    expect(peakDb).toBeLessThanOrEqual(-1);
  }
});

test('holds a true peak that is far above the samples beside it', async () => {
  const burst = [0.5, -0.6, 0.7, -0.8, 0.8, -0.8, 0.4, 0.4, -0.8, 0.8, -0.8, 0.7, -0.6, 0.5];
  const pcm = sound(1, (_, at) => burst[at - 8000] ?? 0, { sampleRate: 48_000 });
  expect((await judge(await level(pcm, { gainDb: 0, ceilingDb: -1.2 }))).peakDb).toBeLessThanOrEqual(-1);
});

test('counts only what is kept, and what is sped up for as long as it lasts', async () => {
  const at = (amplitude) => (seconds) => amplitude(seconds) * tone(seconds);
  const source = sound(
    12,
    at((seconds) => (seconds < 2 ? 0.2 : seconds < 4 ? 0.9 : 0.1)),
  );
  const output = sound(
    3.5,
    at((seconds) => (seconds < 1.53 ? 0.2 : 0.1)),
  );
  const keep = [
    { start: 0.44, end: 1.97 },
    { start: 4.12, end: 12, speed: 4 },
  ];
  expect(Math.abs(find(measure(source), -16, { keep }).sourceLufs - (await judge(output)).lufs)).toBeLessThan(0.25);
});

test('gauges an idle microphone by its own speaker, only among several', async () => {
  const pcm = sound(60, (seconds) => (seconds < 55 ? 0.02 : 0.2) * tone(seconds));
  const blocks = measure(pcm);
  expect(find(blocks, -16).sourceLufs).toBeCloseTo((await judge(pcm)).lufs, 0);
  expect(find(blocks, -16, { isOneOfSeveral: true }).sourceLufs).toBeCloseTo((await judge(pcm, 'atrim=55')).lufs, 0);
});

test('measures on after a sample that is no number', () => {
  const pcm = sound(2, (seconds, at) => (at === 100 ? Number.NaN : 0.1 * tone(seconds)));
  expect(find(measure(pcm), -16).sourceLufs).toBeCloseTo(-23, 1);
});

test('stores at most 0.55 MB an hour', () => {
  const { levels, peaks, losses } = measure(sound(36, () => 0));
  expect(100 * (levels.byteLength + peaks.byteLength + losses.byteLength)).toBeLessThanOrEqual(550_000);
});
