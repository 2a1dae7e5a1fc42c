import { AutoThreshold, LevelMeter, SilenceTracker } from '@hushcut/silence';
import { execa } from 'execa';
import { ffmpeg } from './ffmpeg.js';
import { noise } from './sound.js';

export const RATE = 48000;
const MARGIN_SECONDS = 0.1;
const SPEECH_DB = -20;
/** Voice, text, and the seconds of pause after it. */
const SCRIPT = [
  ['en-us', 'The ferry leaves at six and the next one is not until Thursday', 3.1],
  ['en-gb+f3', 'She sells fresh fish from a stall beside the station steps', 2.6],
  ['en-us', 'Yes', 3.7],
  ['en-gb', 'Put the thick packet of tickets back in the top pocket', 2.9],
  ['en-us+f2', 'Nobody knew how many more mornings would be lost to the fog', 3.3],
  ['en-us', 'That is all for this week so thanks for listening', 0],
];

const amplitude = (db) => 32768 * 10 ** (db / 20);
const rms = (samples) => Math.sqrt(samples.reduce((sum, value) => sum + value * value, 0) / samples.length);

async function say(voice, text) {
  const { stdout } = await execa('espeak-ng', ['-v', voice, '--stdout', text], {
    encoding: 'buffer',
    stripFinalNewline: false,
  });
  const { stdout: pcm } = await ffmpeg(['-i', '-', '-ar', RATE, '-f', 's16le', '-'], { input: stdout });
  const all = Float32Array.from({ length: pcm.length / 2 }, (_, index) => pcm.readInt16LE(2 * index));
  const isAudible = (value) => Math.abs(value) > amplitude(-60);
  const samples = all.subarray(all.findIndex(isAudible), all.findLastIndex(isAudible) + 1);
  const gain = amplitude(SPEECH_DB) / rms(samples);
  return samples.map((value) => value * gain);
}

/** Sentences at -20 dBFS RMS with digital silence between. `speech` and `pauses` are where they were put, in seconds. */
export async function makeSpeech() {
  const clips = await Promise.all(SCRIPT.map(([voice, text]) => say(voice, text)));
  const speech = [];
  let at = 0;
  for (const [index, clip] of clips.entries()) {
    speech.push([at, at + clip.length / RATE]);
    at += clip.length / RATE + SCRIPT[index][2];
  }
  const samples = new Float32Array(Math.round(at * RATE));
  for (const [index, clip] of clips.entries()) samples.set(clip, Math.round(speech[index][0] * RATE));
  return { samples, speech, pauses: speech.slice(1).map(([start], index) => [speech[index][1], start]) };
}

/** `kind` is 'hiss' (white), or a mains frequency in Hz, with its next three harmonics. Its RMS is 1. */
export function makeNoise(kind, length) {
  const samples = new Float32Array(length);
  for (let index = 0; index < length; index++) {
    if (kind === 'hiss') {
      samples[index] = noise(index, 1) + noise(index, 2) + noise(index, 3) + noise(index, 4);
      continue;
    }
    // Mains is never quite on its frequency, so the hum drifts across the windows.
    const phase = (2 * Math.PI * (kind + 0.03) * index) / RATE;
    samples[index] =
      Math.sin(phase) + Math.sin(2 * phase + 1) / 2 + Math.sin(3 * phase + 2) / 3 + Math.sin(4 * phase) / 4;
  }
  const level = rms(samples);
  return samples.map((value) => value / level);
}

/** s16le. `offset` is DC, as a share of full scale. */
export function mix(voice, background, { noiseDb, voiceDb = 0, offset = 0 }) {
  const [voiceGain, noiseGain, dc] = [10 ** (voiceDb / 20), amplitude(noiseDb), 32768 * offset];
  const samples = new Int16Array(voice.length);
  for (let index = 0; index < samples.length; index++) {
    samples[index] = Math.max(
      -32768,
      Math.min(32767, Math.round(voice[index] * voiceGain + background[index] * noiseGain + dc)),
    );
  }
  return new Uint8Array(samples.buffer);
}

/** The [start, end] seconds that an automatic threshold removes at the default margins, from a file and a stream. */
export function autoCuts(pcm) {
  const levels = new LevelMeter({ sampleRate: RATE, channels: 1, highPass: true }).measure(pcm);
  const auto = new AutoThreshold();
  for (const { db } of levels) auto.add(db);
  const cutsAt = (thresholdDb, extraSeconds) => {
    const tracker = new SilenceTracker({ sampleRate: RATE, thresholdDb });
    const cuts = [];
    const note = (events) => {
      const margin = MARGIN_SECONDS + extraSeconds + tracker.extraMarginSeconds;
      for (const { type, startSample, endSample } of events) {
        if (type === 'start') cuts.push([startSample / RATE + margin]);
        if (type === 'end') cuts.at(-1).push(endSample / RATE - margin);
      }
    };
    for (const level of levels) note(tracker.advance([level]));
    note(tracker.finish());
    return cuts;
  };
  return { auto, file: cutsAt(auto.thresholdDb, auto.extraMarginSeconds), stream: cutsAt('auto', 0) };
}

/** How much of the time in `spans` lies within `others`, in percent. */
export function percentWithin(spans, others) {
  const overlap = ([start, end]) =>
    others.reduce((sum, [from, to]) => sum + Math.max(0, Math.min(end, to) - Math.max(start, from)), 0);
  const total = (measure) => spans.reduce((sum, span) => sum + measure(span), 0);
  return (100 * total(overlap)) / total(([start, end]) => end - start);
}
