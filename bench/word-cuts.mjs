// How much of the struck words' time goes, and how much of the other words' stays, also when their edges are wrong.
// Usage: node bench/word-cuts.mjs DIR. Build first. DIR holds talk/: recordings, each with a Praat TextGrid.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { decide, measure } from '@hushcut/core';
import { markFillers } from '@hushcut/words';
import { seededRandom } from './sound.mjs';
import { gridWords } from './voice-scenes.mjs';

const DRAWS = 100;
const FRAME_RATES = [undefined, 60, 30, 25, 10, 5];

const phases = (count, isStruck) =>
  Array.from(
    { length: count },
    (_, phase) => (words) => words.map((word, at) => ({ ...word, isCut: isStruck((at + phase) % count) })),
  );
/** For each kind of edit, its ways to mark the words. */
const STRIKES = {
  fillers: [(words) => markFillers({ language: 'en', words }).words],
  'every fifth word': phases(5, (place) => place === 0),
  'four words in twelve': phases(12, (place) => place < 4),
};

const [folder] = process.argv.slice(2);
if (!folder) throw new Error('Name the folder that holds talk/.');
const paths = readdirSync(join(folder, 'talk')).map((name) => join(folder, 'talk', name));
const talks = [];
for (const input of paths.filter((path) => path.endsWith('.flac'))) {
  talks.push({ words: gridWords(input.replace(/flac$/, 'TextGrid')), measurements: await measure({ input }) });
}

/** Moves every edge. Words that touch go on touching, as a recogniser's do. */
function moved(words, seconds, random) {
  const times = [...new Set(words.flatMap((word) => [word.startSeconds, word.endSeconds]))];
  const shifted = times.map((time) => Math.max(0, time + seconds * (2 * random() - 1))).sort((a, b) => a - b);
  const at = (time) => shifted[times.indexOf(time)];
  return words.map((word) => ({ ...word, startSeconds: at(word.startSeconds), endSeconds: at(word.endSeconds) }));
}

const keptSeconds = (keep, { startSeconds, endSeconds }) =>
  keep.reduce((sum, { start, end }) => sum + Math.max(0, Math.min(end, endSeconds) - Math.max(start, startSeconds)), 0);
const sum = (words, of) => words.reduce((total, word) => total + of(word), 0);
const share = (words) => sum(words, ({ kept }) => kept) / sum(words, ({ seconds }) => seconds);

/** In percent: struck time gone, struck words that mostly stay, other time kept, and struck words that the result misjudges. */
function score(mark, frameRate, errorSeconds, random) {
  const frames = frameRate && { rate: { num: frameRate, den: 1 }, startFlicks: Float64Array.of(0) };
  const judged = talks.flatMap(({ words, measurements }) => {
    const marked = mark(words);
    const result = decide({ ...measurements, frames }, { transcript: { words: moved(marked, errorSeconds, random) } });
    return marked.map((word, at) => {
      const seconds = word.endSeconds - word.startSeconds;
      const kept = keptSeconds(result.cutList.keep, word);
      return { ...word, seconds, kept, stays: kept > seconds / 2, isCounted: result.transcript.words[at].isCut };
    });
  });
  const struck = judged.filter(({ isCut }) => isCut);
  return [
    1 - share(struck),
    sum(struck, ({ stays }) => stays) / struck.length,
    share(judged.filter(({ isCut }) => !isCut)),
    sum(struck, ({ stays, isCounted }) => stays === isCounted) / struck.length,
  ].map((part) => 100 * part);
}

console.log('Each cell has the mean, and in brackets the worst phase or draw.');
console.log('| Struck | Picture | Edges off | Struck time gone | Mostly stay | Other time kept | Miscounted |');
for (const [name, marks] of Object.entries(STRIKES)) {
  for (const milliseconds of [0, 80, 150]) {
    for (const frameRate of FRAME_RATES) {
      const random = seededRandom(milliseconds + 1);
      const scores = Array.from({ length: milliseconds > 0 ? DRAWS : marks.length }, (_, draw) =>
        score(marks[draw % marks.length], frameRate, milliseconds / 1000, random),
      );
      const cells = [Math.min, Math.max, Math.min, Math.max].map((worst, column) => {
        const all = scores.map((row) => row[column]);
        return `${(sum(all, Number) / all.length).toFixed(1)}% (${worst(...all).toFixed(1)}%)`;
      });
      console.log(
        `| ${name} | ${frameRate ? `${frameRate} fps` : 'none'} | ${milliseconds} ms | ${cells.join(' | ')} |`,
      );
    }
  }
}
