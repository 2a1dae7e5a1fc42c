import { ffmpeg } from './ffmpeg.js';
import { noise } from './sound.js';

const RATE = 8000;

/** A speaker: noise in syllables of uneven length and strength, at the times when `talks(seconds)` is true. */
export function speaker(seed, talks) {
  return (at) => {
    const syllable = Math.floor(at / 900 + 3 * Math.sin(at / 5003 + seed));
    return talks(at / RATE) ? 0.2 * noise(at, seed) * Math.max(0, noise(syllable, seed + 50) + 0.5) : 0;
  };
}

/** Records `[speaker, gain]` pairs from `fromSeconds` of the event, over the microphone's own hiss. */
export async function record(path, heard, { fromSeconds = 0, seconds, args = [], hiss = 0.0003 }) {
  const first = Math.round(fromSeconds * RATE);
  const samples = Float32Array.from({ length: seconds * RATE }, (_, at) =>
    heard.reduce((sum, [voice, gain]) => sum + gain * voice(first + at), hiss * noise(at, first + path.length)),
  );
  await ffmpeg(['-f', 'f32le', '-ar', RATE, '-ac', 1, '-i', '-', ...args, path], {
    input: Buffer.from(samples.buffer),
  });
  return path;
}

/** A filter for the meter. An old one takes only 48 kHz, and the usual resampler would drop the top of a speaker's noise. */
export const WHOLE_BAND = 'aresample=48000:filter_size=512:cutoff=0.995';

/** The integrated loudness and true peak of a track, by ffmpeg's own summary. */
export async function measureLoudness(path, { track = 0, filter = 'anull' } = {}) {
  const meter = ['-map', `0:a:${track}`, '-af', `${filter},ebur128=peak=true`, '-f', 'null', '-'];
  const { log } = await ffmpeg(['-v', 'info', '-i', path, ...meter]);
  const [, lufs, peakDb] = /Summary:[\s\S]*? I: +(\S+)[\s\S]*Peak: +(\S+)/.exec(log);
  return { lufs: Number(lufs), peakDb: Number(peakDb) };
}
