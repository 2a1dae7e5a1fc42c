import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { removeSilence } from '@hushcut/core';
import { afterEach, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { inspect } from '../../../test/support/inspect.js';
import { record, speaker } from '../../../test/support/microphones.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { makeRecording } from '../../../test/support/recording.js';
import { findSound } from '../../../test/support/sound.js';
import { startServer } from '../src/server/server.js';

const RATE = 48_000;
const SOUND = [
  [1.2, 3],
  [6.1, 7],
  [8.3, 9],
];
const file = scratchFolder();
const list = (...spans) => ({ version: 1, keep: spans.map(([start, end, speed]) => ({ start, end, speed })) });
let server;

const call = (path, init?) => fetch(`${server.address.replace('#', '/api/recordings/')}/${path}`, init);
const ask = (body, signal?) => call('sound', { method: 'POST', body: JSON.stringify({ rate: 1, ...body }), signal });

async function open(named) {
  await server?.close();
  mkdirSync(file('page'), { recursive: true });
  server = await startServer({
    port: 0,
    pageFolder: file('page'),
    editsFolder: file('edits'),
    cacheFolder: file('cache'),
    file: named,
  });
  await (await call('measurements?track=all')).text();
}

const floats = (bytes) => new Float32Array(new Uint8Array(bytes).buffer);
const left = (samples) => samples.filter((_, at) => at % 2 === 0);
const heard = async (body) => left(floats(await (await ask(body)).arrayBuffer()));
const onsets = (samples) =>
  findSound({ samples: samples.map((each) => 32_768 * each), sampleRate: RATE, channels: 1 }).map(([start]) => start);

async function rendered(input, options) {
  await removeSilence({ input, output: file('out.wav'), overwrite: true, ...options });
  return floats((await ffmpeg(['-i', file('out.wav'), '-ar', RATE, '-f', 'f32le', '-'])).stdout);
}

const energy = (samples) => samples.reduce((sum, each) => sum + each * each, 0);
/** How far the difference between two sounds lies under the second. */
const likenessDb = (samples, model) =>
  10 * Math.log10(energy(model) / energy(model.map((each, at) => each - samples[at])));

afterEach(async () => {
  await server?.close();
  server = undefined;
});

test('the cuts, a hurried pause, the loudness and the speed are those of the render', async () => {
  await makeRecording(file('talk.wav'), { video: [], seconds: 40, sound: [...SOUND, [31, 33]], floorDb: -50 });
  await open(file('talk.wav'));
  const cutList = list([1, 3.2], [3.2, 6, 4], [6, 7.2], [8.1, 9.2]);
  const settings = { cutList, loudnessLufs: -23, speed: 1.25, extension: 'wav' };
  const { extension, ...options } = settings;
  const model = await rendered(file('talk.wav'), options);
  const played = await heard({ ...settings, play: cutList });
  expect(played.length).toBe(model.length);
  expect(likenessDb(played, model)).toBeGreaterThan(20);

  // Reading starts again after so long a cut.
  const apart = await heard({ play: list([6, 7.2], [30.5, 33.5]) });
  expect([apart.length / RATE, ...onsets(apart)]).toEqual([4.2, 0.1, 1.7].map((each) => expect.closeTo(each, 3)));
});

test('from the middle, cleaned and evened speech is that of the render, and as loud within 1 LU', async () => {
  const noise = ['-f', 'lavfi', '-i', 'anoisesrc=a=0.02:r=48000:seed=1'];
  const noisy = ['-filter_complex', '[0:a]aformat=channel_layouts=mono,aresample=48000[a];[a][1:a]amix=duration=first'];
  await ffmpeg(['-stream_loop', 3, '-i', 'examples/talk.mp4', ...noise, ...noisy, '-vn', '-t', 20, file('noisy.wav')]);
  await open(file('noisy.wav'));
  const options = { cutList: list([0, 20]), denoise: true, even: true, loudnessLufs: -20 };
  const model = (await rendered(file('noisy.wav'), options)).subarray(11 * RATE, 17 * RATE);
  const played = await heard({ ...options, play: list([11, 17]) });
  const louderDb = 10 * Math.log10(energy(played) / energy(model));
  function asLoud(samples) {
    const gain = Math.sqrt(energy(model) / energy(samples));
    return samples.map((each) => each * gain);
  }
  expect(Math.abs(louderDb)).toBeLessThan(1);
  expect(likenessDb(asLoud(played), model)).toBeGreaterThan(40);
  expect(likenessDb(asLoud(await heard({ play: list([11, 17]) })), model)).toBeLessThan(22);
});

test('a mix is aligned, balanced and levelled as in the render, also from stored measurements', async () => {
  const host = speaker(1, (seconds) => seconds % 6 < 3);
  const guest = speaker(2, (seconds) => seconds % 6 > 3);
  const args = ['-ar', RATE];
  const hearing = (hostGain, guestGain) => [
    [host, hostGain],
    [guest, guestGain],
  ];
  await record(file('host.wav'), hearing(1, 0.05), { seconds: 20, args });
  await record(file('guest.wav'), hearing(0.03, 0.3), { fromSeconds: 2.5, seconds: 17, args });
  const input = { mix: ['host.wav', 'guest.wav'].map((name) => ({ input: file(name) })), align: true };
  await open(input);
  await open(input);
  const options = { cutList: list([0, 20]), loudnessLufs: -20 };
  const model = (await rendered(input, options)).subarray(12 * RATE, 18 * RATE);
  const played = await heard({ ...options, play: list([12, 18]) });
  expect(likenessDb(played, model)).toBeGreaterThan(28);
});

test.each([
  ['variable.mp3', { video: [], audioArgs: ['-q:a', 4] }],
  ['dolby.mp4', { audioArgs: ['-c:a', 'ac3'], channels: 2 }],
  ['broadcast.ts', {}],
  ['second-track.mkv', { audio: [{ sound: [[0, 10]] }, { sampleRate: 44_100 }] }],
])('%s is played from the middle on the clock of the cuts', async (name, description) => {
  await makeRecording(file(name), { seconds: 10, sound: SOUND, ...description });
  await open(file(name));
  const played = await heard({ play: list([5.5, 10]), audioTracks: description.audio && [1] });
  // MPEG-TS plays its encoder's priming, and the cuts count it too.
  const lateSeconds = name.endsWith('.ts') ? 1024 / RATE : 0;
  expect(onsets(played)).toEqual([0.6, 2.8].map((start) => expect.closeTo(start + lateSeconds, 2)));
});

async function frames(path) {
  writeFileSync(file('piece.mp4'), Buffer.from(await (await call(path)).arrayBuffer()));
  return (await inspect(file('piece.mp4'))).video[0].numbers;
}
const range = (first, end) => Array.from({ length: end - first }, (_, index) => first + index);

test('sound and picture go on from one part to the next', async () => {
  await makeRecording(file('whole.mov'), { seconds: 10, sound: SOUND });
  const split = ['-f', 'segment', '-segment_times', '1,7.5', '-reset_timestamps', 1, file('part%d.mov')];
  await ffmpeg(['-i', file('whole.mov'), '-c', 'copy', ...split]);
  await open({ join: range(0, 3).map((part) => file(`part${part}.mov`)) });
  expect(onsets(await heard({ play: list([6, 10]) }))).toEqual([0.1, 2.3].map((start) => expect.closeTo(start, 3)));
  expect(await frames('picture?start=6.2&end=9')).toEqual(range(186, 270));
  expect(await (await call('preview')).json()).toEqual({ type: 'ready' });
  expect(await frames('preview/file')).toEqual(range(0, 300));
});

test('a piece of MPEG-TS has its own frames, though its keyframe lies before it', async () => {
  await makeRecording(file('long.ts'), { seconds: 16, keyframeInterval: 120 });
  await open(file('long.ts'));
  // Its picture begins 21 ms after its sound, which is nearer to one frame than to none.
  expect(await frames('picture?start=13&end=15')).toEqual(range(389, 449));
  expect((await call('picture?start=18&end=21')).status).toBe(200);
});

test('hanging up ends the ffmpegs, and a wrong request or a missing file is told', async () => {
  await makeRecording(file('long.wav'), { video: [], seconds: 60, sound: SOUND });
  await open(file('long.wav'));
  const hangUp = new AbortController();
  await ask({ play: list([0, 60]) }, hangUp.signal);
  expect(await ffmpegChildren()).toHaveLength(1);
  hangUp.abort();
  await expect.poll(ffmpegChildren).toEqual([]);
  for (const wrong of [{ denoise: 7 }, { rate: 0 }, { audioTracks: [3] }, { audioTracks: [] }, { extension: 'exe' }])
    expect((await ask({ play: list([0, 1]), ...wrong })).status).toBe(400);
  rmSync(file('long.wav'));
  expect((await (await ask({ play: list([0, 1]) })).json()).error).toContain('long.wav');
});
