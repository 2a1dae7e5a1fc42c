// How much of the fillers' time goes, and how much of the other words' stays, when a recogniser's edges are wrong.
// Usage: node bench/word-cuts.mjs DIR. Build first. DIR holds talk/: recordings, each with a Praat TextGrid.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { decide, measure } from '@hushcut/core';
import { markFillers } from '@hushcut/words';
import { seededRandom } from './sound.mjs';
import { gridWords } from './voice-scenes.mjs';

const DRAWS = 100;

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that holds talk/.');
const paths = readdirSync(join(folder, 'talk')).map((name) => join(folder, 'talk', name));
const talks = [];
for (const input of paths.filter((path) => path.endsWith('.flac'))) {
  const transcript = markFillers({ language: 'en', words: gridWords(input.replace(/flac$/, 'TextGrid')) });
  talks.push({ transcript, measurements: await measure({ input }) });
}

/** Moves every edge. Words that touch go on touching, as a recogniser's do. */
function moved(words, seconds, random) {
  const times = [...new Set(words.flatMap((word) => [word.startSeconds, word.endSeconds]))];
  const shifted = times.map((time) => Math.max(0, time + seconds * (2 * random() - 1))).sort((a, b) => a - b);
  const at = (time) => shifted[times.indexOf(time)];
  return words.map((word) => ({ ...word, startSeconds: at(word.startSeconds), endSeconds: at(word.endSeconds) }));
}

function score(seconds, options, random) {
  const sums = { cut: [0, 0], other: [0, 0] };
  for (const { transcript, measurements } of talks) {
    const words = moved(transcript.words, seconds, random);
    const { keep } = decide(measurements, { ...options, transcript: { words } }).cutList;
    for (const { startSeconds, endSeconds, isCut } of transcript.words) {
      const sum = isCut ? sums.cut : sums.other;
      for (const { start, end } of keep)
        sum[0] += Math.max(0, Math.min(end, endSeconds) - Math.max(start, startSeconds));
      sum[1] += endSeconds - startSeconds;
    }
  }
  return [100 - (100 * sums.cut[0]) / sums.cut[1], (100 * sums.other[0]) / sums.other[1]];
}

console.log('| Edges moved by up to | Fillers gone, mean (worst) | Other words kept, mean (worst) |');
for (const milliseconds of [0, 80, 150]) {
  const random = seededRandom(milliseconds + 1);
  const scores = Array.from({ length: DRAWS }, () => score(milliseconds / 1000, {}, random));
  const cells = [0, 1].map((column) => {
    const all = scores.map((row) => row[column]);
    return `${(all.reduce((a, b) => a + b) / DRAWS).toFixed(1)}% (${Math.min(...all).toFixed(1)}%)`;
  });
  console.log(`| ${milliseconds} ms | ${cells.join(' | ')} |`);
}
