// The recordings that voice-quality.mjs scores. A scene is `{ samples, sampleRate, labels }`, with a label for every 10 ms.
import { readFileSync } from 'node:fs';
import { ffmpeg } from './ffmpeg.mjs';
import { seededRandom } from './sound.mjs';

export const PAUSE = 0;
export const SPEECH = 1;
const UNSCORED = 2;
const PAUSE_SECONDS = 2;
/** In a clean recording, 10 ms within this of the whole's RMS are speech, and so are gaps shorter than this. */
const SPEECH_DB = -25;
const GAP_STEPS = 25;
export const RATE = 16_000;

/** A room's echo is noise that falls by 60 dB in `seconds`. `direct` is the height of the sound that comes straight. */
function room(seconds, direct, cutoffHz) {
  const response = `if(n,(2*random(0)-1)*exp(-6.9*t/${seconds}),${direct})/100`;
  return `[dry];aevalsrc='${response}':s=${RATE}:d=${seconds}[room];[dry][room]afir,lowpass=${cutoffHz}`;
}
/** Random phases in short frames take the pitch out of a voice. */
const UNVOICED =
  ",afftfilt=real='hypot(re,im)*cos(6.283*random(0))':imag='hypot(re,im)*sin(6.283*random(0))':win_size=128,highpass=600";

/** How a second voice reaches the microphone: its filter, and its level against the first. */
export const MANNERS = {
  'soft, 30 dB down': ['', -30],
  'across an office, 16 dB down': [room(0.5, 10, 6000), -16],
  'across a classroom, 20 dB down': [room(0.9, 6, 4000), -20],
  'at the back of a hall, 16 dB down': [room(1.6, 0, 7000), -16],
  'next door, 26 dB down': [room(0.7, 0, 1200), -26],
  'made to whisper, 23 dB down': [UNVOICED, -23],
};

export async function decode(path, sampleRate, filter = '') {
  const graph = `[0:a]aformat=channel_layouts=mono,aresample=${sampleRate}${filter}`;
  const args = ['-v', 'error', '-i', `file:${path}`, '-vn', '-filter_complex', graph, '-f', 'f32le', '-'];
  const { stdout } = await ffmpeg(args, { stdin: 'ignore', encoding: 'buffer', stripFinalNewline: false });
  return new Float32Array(new Uint8Array(stdout).buffer);
}

const rms = (samples) => Math.sqrt(samples.reduce((sum, sample) => sum + sample * sample, 0) / samples.length);

/** The phrases of a clean recording, as [first, end] steps. A sound too short or faint to be a word is none. */
async function findPhrases(path, sampleRate) {
  const samples = await decode(path, sampleRate, ',highpass=150,highpass=150');
  const levelOf = (first, end) => rms(samples.subarray((first * sampleRate) / 100, (end * sampleRate) / 100));
  const whole = rms(samples);
  const phrases = [];
  for (let step = 0; ((step + 1) * sampleRate) / 100 <= samples.length; step++) {
    if (levelOf(step, step + 1) < whole * 10 ** (SPEECH_DB / 20)) continue;
    if (step - (phrases.at(-1)?.[1] ?? -Infinity) < GAP_STEPS) phrases.at(-1)[1] = step + 1;
    else phrases.push([step, step + 1]);
  }
  return phrases.filter(([first, end]) => end - first >= 15 && levelOf(first, end) > whole / 6);
}

/** Parts are `[samples, label]`, each a whole number of steps long. */
function join(parts, sampleRate) {
  const step = sampleRate / 100;
  const samples = new Float32Array(parts.reduce((sum, [{ length }]) => sum + length, 0));
  const labels = new Uint8Array(samples.length / step);
  let at = 0;
  for (const [part, label] of parts) {
    samples.set(part, at);
    labels.fill(label, at / step, (at + part.length) / step);
    at += part.length;
  }
  return { samples, sampleRate, labels };
}

const pause = (seconds, sampleRate) => [new Float32Array(seconds * sampleRate), PAUSE];

/** Adds the noise, `db` against what is labelled as speech. */
export function withNoise(scene, noise, db, fromSeconds = 0) {
  const { samples, sampleRate, labels } = scene;
  const speech = samples.filter((_, at) => labels[Math.floor((at * 100) / sampleRate)] === SPEECH);
  const gain = (rms(speech) * 10 ** (db / 20)) / rms(noise);
  const added = (at) => (at < fromSeconds * sampleRate ? 0 : gain * noise[at % noise.length]);
  return { ...scene, samples: samples.map((sample, at) => sample + added(at)) };
}

/** The phrases with a pause before, between and after them. */
export async function spaced(path, { sampleRate, pauseSeconds }) {
  const source = await decode(path, sampleRate);
  const gap = pause(pauseSeconds, sampleRate);
  const parts = (await findPhrases(path, sampleRate)).flatMap(([first, end]) => [
    [source.subarray((first * sampleRate) / 100, (end * sampleRate) / 100), SPEECH],
    gap,
  ]);
  return join([gap, ...parts], sampleRate);
}

/**
 * Four seconds of a loud host, a pause, and the first `seconds` of a guest, `db` against the host. Only the guest's
 * phrases and the pauses around the guest are scored.
 */
export async function afterHost(hostPath, guestPath, [filter, db], { pauseSeconds, seconds }) {
  const host = (await decode(hostPath, RATE)).subarray(0, 4 * RATE);
  const phrases = (await findPhrases(guestPath, RATE)).filter(([first]) => first < 100 * seconds - 50);
  const spokenSteps = Math.min(phrases.at(-1)[1], 100 * seconds);
  const heard = await decode(guestPath, RATE, `,atrim=0:${spokenSteps / 100},apad=pad_len=${RATE}${filter}`);
  const guest = heard.subarray(0, heard.length - (heard.length % (RATE / 100)));
  const gain = (rms(host) * 10 ** (db / 20)) / rms(guest.subarray(0, (spokenSteps * RATE) / 100));
  const parts = [
    [host, UNSCORED],
    pause(pauseSeconds, RATE),
    [guest.map((sample) => sample * gain), UNSCORED],
    pause(PAUSE_SECONDS, RATE),
  ];
  const scene = join(parts, RATE);
  const offset = 100 * (4 + pauseSeconds);
  for (const [first, end] of phrases) scene.labels.fill(SPEECH, offset + first, offset + Math.min(end, spokenSteps));
  return scene;
}

/** Four seconds of a host on each side of `samples`, which are `db` against the host. Only they are scored, as `label`. */
export async function interlude(hostPath, samples, db, label) {
  const host = (await decode(hostPath, RATE)).subarray(0, 4 * RATE);
  const gain = (rms(host) * 10 ** (db / 20)) / rms(samples);
  const gap = [new Float32Array(RATE), UNSCORED];
  return join([[host, UNSCORED], gap, [samples.map((sample) => sample * gain), label], gap, [host, UNSCORED]], RATE);
}

/** Five seconds of a tune on one vowel. `vibrato` is a share of the pitch. */
export function sung({ hz, vibrato, noteSeconds }) {
  const formants = (partialHz) =>
    1 + 3 / (1 + ((partialHz - 700) / 200) ** 2) + 2 / (1 + ((partialHz - 1200) / 200) ** 2);
  let phase = 0;
  return Float32Array.from({ length: 5 * RATE }, (_, at) => {
    const semitones = [0, 4, 7, 5, 2, 9][Math.floor(at / RATE / noteSeconds) % 6];
    const pitch = hz * 2 ** (semitones / 12) * (1 + vibrato * Math.sin((35 * at) / RATE));
    phase += (2 * Math.PI * pitch) / RATE;
    let sample = 0;
    for (let n = 1; n * hz < 3000; n++) sample += (formants(n * pitch) * Math.sin(n * phase)) / n;
    return sample;
  });
}

/** The words in the first tier of a Praat TextGrid. */
export function gridWords(gridPath) {
  const tier = readFileSync(gridPath, 'utf8').split('"IntervalTier"')[1];
  return [...tier.matchAll(/([\d.]+)\s+(?:xmax = )?([\d.]+)\s+(?:text = )?"(.*)"/g)]
    .map(([, start, end, text]) => ({ text, startSeconds: Number(start), endSeconds: Number(end) }))
    .filter(({ text }) => !/^(|sil|sp|<.*>)$/i.test(text));
}

/** A recording as it is, with the words of its TextGrid as its speech. */
export async function transcribed(path, gridPath) {
  const samples = await decode(path, RATE);
  const labels = new Uint8Array(Math.floor((samples.length * 100) / RATE));
  for (const { startSeconds, endSeconds } of gridWords(gridPath)) {
    labels.fill(SPEECH, Math.round(100 * startSeconds), Math.round(100 * endSeconds));
  }
  return { samples, sampleRate: RATE, labels };
}

/** Twenty seconds each of noises that are made, not recorded. */
export function madeNoises(sampleRate) {
  const random = seededRandom(1);
  const hiss = Float32Array.from({ length: 20 * sampleRate }, () => 2 * random() - 1);
  // Bursts of keys, which ring in a small room.
  const typing = hiss.map((sample) => sample / 300);
  for (let seconds = 0; seconds < 19; seconds += random() < 0.06 ? 0.8 : 0.07 + 0.15 * random()) {
    const first = Math.round(seconds * sampleRate);
    const height = 0.3 + random();
    for (let at = 0; at < 0.4 * sampleRate; at++) {
      const envelope = Math.exp(-at / sampleRate / 0.008) + 0.15 * Math.exp(-at / sampleRate / 0.06);
      typing[first + at] += height * envelope * (2 * random() - 1);
    }
  }
  // It is switched on and off every five seconds.
  let low = 0;
  const fan = hiss.map((sample, at) => {
    low += ((sample - low) * 3000) / sampleRate;
    return Math.floor(at / sampleRate / 5) % 2 ? low : low / 30;
  });
  return { hiss, typing, fan };
}
