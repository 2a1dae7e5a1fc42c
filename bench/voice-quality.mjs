// How much speech each detector keeps, and how much pause it removes, on real voices over real noises.
// Usage: node bench/voice-quality.mjs DIR, where DIR holds speech.mp4, voices/ and noise/. Build first.
import { readdirSync } from 'node:fs';
import { join, parse } from 'node:path';
import { detectSilence } from '@hushcut/core';
import { execa } from 'execa';

const RATE = 48_000;
const STEP = RATE / 100;
const PAUSE_SECONDS = 2;
const NOISE_DB = -15;
/** In the clean recording, 10 ms within this of the whole's RMS are speech, and so are gaps shorter than this. */
const SPEECH_DB = -25;
const GAP_STEPS = 25;
const DETECTORS = { default: {}, '`-n auto`': { thresholdDb: 'auto' }, '`--voice`': { voice: true } };

async function decode(path, filter = []) {
  const args = [
    '-v',
    'error',
    '-i',
    `file:${path}`,
    '-vn',
    ...filter,
    '-ac',
    '1',
    '-ar',
    `${RATE}`,
    '-f',
    'f32le',
    '-',
  ];
  const { stdout } = await execa('ffmpeg', args, { encoding: 'buffer', stripFinalNewline: false });
  return new Float32Array(new Uint8Array(stdout).buffer);
}

const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);

/** The phrases of a clean recording, as [first, end] steps. A sound too short or faint to be a word is none. */
function findPhrases(samples) {
  const whole = rms(samples);
  const phrases = [];
  for (let step = 0; (step + 1) * STEP <= samples.length; step++) {
    if (rms(samples.subarray(step * STEP, (step + 1) * STEP)) < whole * 10 ** (SPEECH_DB / 20)) continue;
    if (step - (phrases.at(-1)?.[1] ?? -Infinity) < GAP_STEPS) phrases.at(-1)[1] = step + 1;
    else phrases.push([step, step + 1]);
  }
  return phrases.filter(
    ([first, end]) => end - first >= 15 && rms(samples.subarray(first * STEP, end * STEP)) > whole / 6,
  );
}

/** The phrases with a pause before, between and after them. */
async function spaced(path) {
  const source = await decode(path);
  const phrases = findPhrases(await decode(path, ['-af', 'highpass=150,highpass=150'])).map(([first, end]) =>
    source.subarray(first * STEP, end * STEP),
  );
  const gap = PAUSE_SECONDS * RATE;
  const samples = new Float32Array(phrases.reduce((sum, { length }) => sum + length + gap, gap));
  const isSpeech = new Uint8Array(samples.length / STEP);
  let at = gap;
  for (const phrase of phrases) {
    samples.set(phrase, at);
    isSpeech.fill(1, at / STEP, (at + phrase.length) / STEP);
    at += phrase.length + gap;
  }
  return { samples, isSpeech, speechRms: rms(samples) * Math.sqrt(samples.length / (at - gap * (phrases.length + 1))) };
}

/** Steps of speech, and of those how many are kept; steps of pause, and how many are removed. */
async function score({ samples, isSpeech, speechRms }, noise, options) {
  const gain = (speechRms * 10 ** (NOISE_DB / 20)) / rms(noise);
  const mixed = samples.map((sample, at) => sample + gain * noise[at % noise.length]);
  const pcm = Int16Array.from(mixed, (sample) => Math.max(-32768, Math.min(32767, Math.round(sample * 32768))));
  const rawAudio = { sampleRate: RATE, channels: 1 };
  const { cutList } = await detectSilence({ input: Buffer.from(pcm.buffer), rawAudio, ...options });
  const isKept = new Uint8Array(isSpeech.length);
  for (const { start, end } of cutList.keep) isKept.fill(1, Math.round(start * 100), Math.round(end * 100));
  const count = (speech, kept) => isSpeech.filter((is, at) => is === speech && kept.includes(isKept[at])).length;
  return [count(1, [0, 1]), count(1, [1]), count(0, [0, 1]), count(0, [0])];
}

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that holds speech.mp4, voices/ and noise/.');
const list = (name) => readdirSync(join(folder, name)).map((file) => join(folder, name, file));
const voices = await Promise.all([...list('voices'), join(folder, 'speech.mp4')].map(spaced));
// The first two voices were used for tuning.
const groups = [voices.slice(0, 2), voices.slice(2)];

console.log(`| Noise | ${Object.keys(DETECTORS).join(' | ')} | \`--voice\` on the tuning voices |`);
for (const path of list('noise')) {
  const noise = await decode(path);
  const cell = async (group, options) => {
    const scores = await Promise.all(group.map((voice) => score(voice, noise, options)));
    const [speech, kept, pause, removed] = [0, 1, 2, 3].map((at) => scores.reduce((sum, each) => sum + each[at], 0));
    return `${((100 * kept) / speech).toFixed(1)} / ${Math.round((100 * removed) / pause)}`;
  };
  const cells = [];
  for (const options of Object.values(DETECTORS)) cells.push(await cell(groups[1], options));
  console.log(`| ${[parse(path).name, ...cells, await cell(groups[0], { voice: true })].join(' | ')} |`);
}
