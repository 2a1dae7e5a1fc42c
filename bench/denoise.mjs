// What denoising gains in real noise, what it does to sound that it should keep, and how fast it runs.
// Usage: node bench/denoise.mjs DIR SOUNDS [PYTHON]. Build first. PYTHON has pystoi, and adds the STOI.
// DIR holds speech.mp4, voices/, voices-hard/ and noise/. SOUNDS holds typing.wav, music/, fr/ and ru/.
import { join } from 'node:path';
import { Denoiser } from '@hushcut/denoise';
import { concat } from '@hushcut/pcm/internal';
import { execaSync } from 'execa';
import { decode, MANNERS, madeNoises } from './voice-scenes.mjs';

const RATE = 48_000;
const STOI = `import sys, numpy, pystoi
clean, noisy, cleaned = numpy.frombuffer(sys.stdin.buffer.read(), 'f4').reshape(3, -1)
print(pystoi.stoi(clean, cleaned, ${RATE}) - pystoi.stoi(clean, noisy, ${RATE}))`;

const [folder, sounds, python] = process.argv.slice(2);
if (!sounds) throw new Error('Name two folders: one with speech.mp4 and voices/, and one with typing.wav and music/.');
const read = async (path, seconds = 12) => (await decode(path, RATE)).subarray(0, seconds * RATE);
const dot = (first, second) => first.reduce((sum, sample, at) => sum + sample * second[at], 0);
const make = (at) => Float32Array.from({ length: 12 * RATE }, (_, index) => at(index / RATE));
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

function atLevel(samples, db) {
  const gain = 10 ** (db / 20) / Math.sqrt(dot(samples, samples) / samples.length);
  return samples.map((sample) => gain * sample);
}

function withNoise(samples, noise, db) {
  const scaled = atLevel(
    samples.map((_, at) => noise[at % noise.length]),
    db,
  );
  return samples.map((sample, at) => sample + scaled[at]);
}

function siSdr(wanted, samples) {
  const target = dot(wanted, samples) ** 2 / dot(wanted, wanted);
  return 10 * Math.log10(target / (dot(samples, samples) - target));
}

function clean(samples, channels = 1) {
  const denoiser = new Denoiser({ sampleRate: RATE, channels });
  return concat(Float32Array, [...denoiser.add(samples), ...denoiser.finish()]);
}

const voicesOf = (paths) => Promise.all(paths.map(async (path) => atLevel(await read(path), -24)));
const FAR_READER = join(folder, 'voices/3436-172162-0000.ogg');
const VOICES = {
  'tuned on': await voicesOf(
    ['speech.mp4', 'voices/198-209-0000.ogg', 'voices/5703-47212-0000.ogg'].map((name) => join(folder, name)),
  ),
  'held out': await voicesOf([FAR_READER, join(sounds, 'fr/demo-congrats.wav'), join(sounds, 'ru/demo-congrats.wav')]),
};
const fan = madeNoises(RATE).fan.subarray(5 * RATE, 10 * RATE);
const humAt = (hz) =>
  make((seconds) => [1, 2, 3, 5, 7].reduce((sum, n) => sum + Math.sin(2 * Math.PI * hz * n * seconds) / n, 0));
const NOISES = {
  'fan, made': fan,
  rain: await read(join(folder, 'noise/rain.ogg')),
  typing: await read(join(sounds, 'typing.wav')),
  'hum at 59.9 Hz, made': humAt(59.9),
};

printRow('Noise, 5 dB under the speech', 'Voices', 'SI-SDR gained, dB', 'STOI gained');
for (const [group, voices] of Object.entries(VOICES)) {
  for (const [name, noise] of Object.entries(NOISES)) {
    const scenes = voices
      .map((voice) => [voice, withNoise(voice, noise, -29)])
      .map(([voice, noisy]) => [voice, noisy, clean(noisy)]);
    const gains = scenes.map(([voice, noisy, cleaned]) => (siSdr(voice, cleaned) - siSdr(voice, noisy)).toFixed(1));
    const judge = (scene) =>
      execaSync(python, ['-c', STOI], { input: new Uint8Array(concat(Float32Array, scene).buffer) });
    printRow(
      name,
      group,
      gains.join(', '),
      python ? scenes.map((scene) => Number(judge(scene).stdout).toFixed(3)).join(', ') : '',
    );
  }
  printRow(
    'none: the SI-SDR itself',
    group,
    voices.map((voice) => siSdr(voice, clean(voice)).toFixed(1)).join(', '),
    '',
  );
}

const host = VOICES['tuned on'][0].subarray(0, 4 * RATE);
const KEPT = {
  whisper: [await read(join(folder, 'voices-hard/whisper.flac')), -44],
  'far voice': [
    await decode(
      FAR_READER,
      RATE,
      `,atrim=0:8,aresample=16000${MANNERS['across a classroom, 20 dB down'][0]},aresample=${RATE}`,
    ),
    -44,
  ],
  laughter: [await read(join(folder, 'voices-hard/laughter.flac')), -24],
  strings: [await read(join(folder, 'noise/strings.ogg'), 40), -24],
  'a band (held out)': [await read(join(sounds, 'music/manolo_camp-morning_coffee.wav'), 40), -24],
  'electronic music (held out)': [await read(join(sounds, 'music/reno_project-system.wav'), 40), -24],
};
printRow('Between speech at -24 dB, over a fan at -54 dB', 'SI-SDR before', 'After', 'Its level changes by, dB');
for (const [name, [samples, db]] of Object.entries(KEPT)) {
  const wanted = atLevel(samples, db);
  const noisy = withNoise(concat(Float32Array, [host, wanted, host]), fan, -54);
  const [before, after] = [noisy, clean(noisy)].map((all) => all.subarray(host.length, -host.length));
  const changeDb = 20 * Math.log10(dot(wanted, after) / dot(wanted, wanted));
  printRow(name, ...[siSdr(wanted, before), siSdr(wanted, after), changeDb].map((value) => value.toFixed(1)));
}

const minute = withNoise(concat(Float32Array, Object.values(VOICES).flat()), fan, -34);
for (const channels of [1, 2]) {
  const samples = new Float32Array(channels * minute.length).map((_, at) => minute[Math.floor(at / channels)]);
  const startMs = performance.now();
  clean(samples, channels);
  const speed = minute.length / RATE / ((performance.now() - startMs) / 1000);
  console.log(`${channels === 1 ? 'Mono' : 'Stereo'} at 48 kHz: ${speed.toFixed(0)} times real time.`);
}
