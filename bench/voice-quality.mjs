// How much speech each detector keeps, and how much pause it removes, on real voices over real noises.
// Usage: node bench/voice-quality.mjs DIR [noise|far|talk]. Build first.
// DIR holds speech.mp4, voices/, voices-hard/, noise/ and talk/.
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { detectSilence } from '@hushcut/core';
import {
  afterHost,
  decode,
  MANNERS,
  madeNoises,
  PAUSE,
  SPEECH,
  spaced,
  transcribed,
  withNoise,
} from './voice-scenes.mjs';

const VOICE = { voice: true };
const DETECTORS = { default: {}, '`-n auto`': { thresholdDb: 'auto' }, '`--voice`': VOICE };

const [folder, only] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that holds speech.mp4, voices/, voices-hard/, noise/ and talk/.');
const list = (name) => readdirSync(join(folder, name)).map((file) => join(folder, name, file));
const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

/** The percentage of speech that is kept, and of pause time that is removed. */
async function score(scenes, options) {
  const steps = [];
  for (const { samples, sampleRate, labels } of scenes) {
    const pcm = new Int16Array(samples.map((sample) => Math.max(-32768, Math.min(32767, Math.round(sample * 32768)))));
    const rawAudio = { sampleRate, channels: 1 };
    const { cutList } = await detectSilence({ input: Buffer.from(pcm.buffer), rawAudio, ...options });
    const kept = new Uint8Array(labels.length);
    for (const { start, end } of cutList.keep) kept.fill(1, Math.round(start * 100), Math.round(end * 100));
    for (const [at, label] of labels.entries()) steps.push({ label, isKept: kept[at] === 1 });
  }
  const percentKept = (wanted) => {
    const labelled = steps.filter(({ label }) => label === wanted);
    return (100 * labelled.filter(({ isKept }) => isKept).length) / labelled.length;
  };
  return `${percentKept(SPEECH).toFixed(1)} / ${Math.round(100 - percentKept(PAUSE))}`;
}

async function noise() {
  const voices = await Promise.all([...list('voices'), join(folder, 'speech.mp4')].map(spaced));
  const [{ sampleRate }] = voices;
  const { typing, fan } = madeNoises(sampleRate);
  const noises = { typing, fan };
  for (const path of list('noise')) noises[parse(path).name] = await decode(path, sampleRate);
  printRow('Noise', ...Object.keys(DETECTORS));
  for (const [name, samples] of Object.entries(noises)) {
    const scenes = voices.map((voice) => withNoise(voice, samples, -15));
    const cells = [];
    for (const options of Object.values(DETECTORS)) cells.push(await score(scenes, options));
    printRow(name, ...cells);
  }
}

async function far() {
  const voices = list('voices');
  const { hiss } = madeNoises(16_000);
  const rain = await decode(join(folder, 'noise/rain.ogg'), 16_000);
  const printScenes = async (name, scenes) => {
    const over = (samples, db) => scenes.map((scene) => withNoise(scene, samples, db));
    printRow(name, await score(over(hiss, -30), VOICE), await score(over(rain, -15), VOICE));
  };
  printRow('After a loud speaker', 'hiss, 30 dB under it', 'rain, 15 dB under it');
  const timings = [
    { pauseSeconds: 2, seconds: 14 },
    { pauseSeconds: 0.5, seconds: 6 },
    { pauseSeconds: 1, seconds: 9 },
  ];
  for (const [name, manner] of Object.entries(MANNERS)) {
    const scenes = voices.map((guest, at) => afterHost(voices.at(at - 1), guest, manner, timings[at % timings.length]));
    await printScenes(name, await Promise.all(scenes));
  }
  for (const path of list('voices-hard')) {
    const scenes = voices.map((host) => afterHost(host, path, ['', -20], timings[0]));
    await printScenes(`real ${parse(path).name}, 20 dB down`, await Promise.all(scenes));
  }
}

async function talk() {
  const paths = list('talk').filter((path) => path.endsWith('.flac'));
  const scenes = await Promise.all(paths.map((path) => transcribed(path, path.replace(/flac$/, 'TextGrid'))));
  printRow('Unscripted talk, as recorded', await score(scenes, VOICE));
}

for (const [name, table] of Object.entries({ noise, far, talk })) if (!only || only === name) await table();
