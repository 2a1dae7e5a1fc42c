// How much speech each detector keeps, and how much pause it removes, on real voices over real noises.
// Usage: node bench/voice-quality.mjs DIR SOUNDS [noise|far|music|talk]. Build first.
// DIR holds speech.mp4, voices/, voices-hard/, noise/ and talk/. SOUNDS holds typing.wav, music/, fr/ and ru/.
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { detectSilence } from '@hushcut/core';
import {
  afterHost,
  decode,
  interlude,
  MANNERS,
  madeNoises,
  PAUSE,
  RATE,
  SPEECH,
  spaced,
  sung,
  transcribed,
  withNoise,
} from './voice-scenes.mjs';

const VOICE = { voice: true };
const BY_LEVEL = { default: {}, '`-n auto`': { thresholdDb: 'auto' } };
/** Nothing was tuned on these. Keep it so. */
const HELD_OUT = ['Russian', 'macroform-the_simplicity', 'manolo_camp-morning_coffee', 'reno_project-system'];
const PROMPTS = ['demo-congrats.wav', 'demo-abouttotry.wav', 'vm-intro.wav'];

const [folder, sounds, only] = process.argv.slice(2);
if (!sounds) throw new Error('Name two folders: one with speech.mp4 and voices/, and one with typing.wav and music/.');
const list = (...path) => readdirSync(join(...path)).map((file) => join(...path, file));
const marked = (name) => (HELD_OUT.includes(name) ? `${name} (held out)` : name);
const printRow = (...cells) => console.log(`| ${cells.map(marked).join(' | ')} |`);

const READERS = list(folder, 'voices');
const LANGUAGES = {
  English: READERS,
  French: PROMPTS.map((file) => join(sounds, 'fr', file)),
  Russian: PROMPTS.map((file) => join(sounds, 'ru', file)),
};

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
  const kept = percentKept(SPEECH);
  const removed = 100 - percentKept(PAUSE);
  return `${Number.isNaN(kept) ? '-' : kept.toFixed(1)} / ${Number.isNaN(removed) ? '-' : Math.round(removed)}`;
}

/** Each piece from half a minute in, which is past its introduction. */
async function pieces(sampleRate) {
  const decodePiece = async (path) => [parse(path).name, await decode(path, sampleRate, ',atrim=30:90')];
  return Object.fromEntries(await Promise.all(list(sounds, 'music').map(decodePiece)));
}

async function noisesAt(sampleRate) {
  const { typing, fan } = madeNoises(sampleRate);
  const noises = { 'synthetic typing': typing, fan };
  for (const path of [join(sounds, 'typing.wav'), ...list(folder, 'noise')]) {
    noises[parse(path).name] = await decode(path, sampleRate);
  }
  return { ...noises, ...(await pieces(sampleRate)) };
}

async function noise() {
  const voices = { ...LANGUAGES, English: [...READERS, join(folder, 'speech.mp4')] };
  const usual = { sampleRate: 48_000, pauseSeconds: 2, fromSeconds: 0, paths: voices.English, options: VOICE };
  const columns = [
    ...Object.entries(BY_LEVEL).map(([name, options]) => ({ ...usual, name, options })),
    ...Object.entries(voices).map(([name, paths]) => ({ ...usual, name, paths })),
    { ...usual, name: 'pauses of 1 s, 16 kHz', sampleRate: RATE, pauseSeconds: 1 },
    { ...usual, name: 'pauses of 5 s, noise from 8 s', sampleRate: RATE, pauseSeconds: 5, fromSeconds: 8 },
  ];
  const noises = { [usual.sampleRate]: await noisesAt(usual.sampleRate), [RATE]: await noisesAt(RATE) };
  for (const column of columns) column.clean = await Promise.all(column.paths.map((path) => spaced(path, column)));
  printRow('Noise', ...columns.map(({ name }) => name));
  for (const name of Object.keys(noises[RATE])) {
    const cells = [];
    for (const { clean, sampleRate, fromSeconds, options } of columns) {
      const scenes = clean.map((voice) => withNoise(voice, noises[sampleRate][name], -15, fromSeconds));
      cells.push(await score(scenes, options));
    }
    printRow(name, ...cells);
  }
}

async function far() {
  const { hiss } = madeNoises(RATE);
  const rain = await decode(join(folder, 'noise/rain.ogg'), RATE);
  const printScenes = async (name, scenes) => {
    const over = (samples, db) => scenes.map((scene) => withNoise(scene, samples, db));
    printRow(name, await score(over(hiss, -30), VOICE), await score(over(rain, -15), VOICE));
  };
  const timings = [
    { pauseSeconds: 2, seconds: 14 },
    { pauseSeconds: 0.5, seconds: 6 },
    { pauseSeconds: 1, seconds: 9 },
  ];
  for (const [language, guests] of Object.entries(LANGUAGES)) {
    printRow(`${marked(language)}, after a loud speaker`, 'hiss, 30 dB under it', 'rain, 15 dB under it');
    for (const [name, manner] of Object.entries(MANNERS)) {
      const scenes = guests.map((guest, at) =>
        afterHost(READERS.at(at - 1), guest, manner, timings[at % timings.length]),
      );
      await printScenes(name, await Promise.all(scenes));
    }
  }
  for (const path of list(folder, 'voices-hard')) {
    const scenes = READERS.map((host) => afterHost(host, path, ['', -20], timings[0]));
    await printScenes(`real ${parse(path).name}, 20 dB down`, await Promise.all(scenes));
  }
}

async function music() {
  const tunes = [
    { hz: 110, vibrato: 0.01, noteSeconds: 0.5 },
    { hz: 220, vibrato: 0, noteSeconds: 0.35 },
    { hz: 440, vibrato: 0.04, noteSeconds: 1.5 },
  ];
  const songs = await Promise.all(
    READERS.map((host, at) => interlude(host, sung(tunes[at % tunes.length]), -12, SPEECH)),
  );
  printRow('Synthetic singing, 12 dB under the speech', await score(songs, VOICE));
  printRow('Music as loud as the speech', '`--voice`', '`--voice-only`');
  for (const [name, samples] of Object.entries(await pieces(RATE))) {
    const part = (at) => samples.subarray(10 * at * RATE, 10 * (at + 1) * RATE);
    const scenes = await Promise.all(READERS.map((host, at) => interlude(host, part(at), 0, PAUSE)));
    printRow(name, await score(scenes, VOICE), await score(scenes, { voiceOnly: true }));
  }
}

async function talk() {
  const paths = list(folder, 'talk').filter((path) => path.endsWith('.flac'));
  const scenes = await Promise.all(paths.map((path) => transcribed(path, path.replace(/flac$/, 'TextGrid'))));
  printRow('Unscripted talk, as recorded', await score(scenes, VOICE));
}

for (const [name, table] of Object.entries({ noise, far, music, talk })) if (!only || only === name) await table();
