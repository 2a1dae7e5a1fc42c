// Measures hushcut's own transcripts: wrong words, word edges, fillers, made-up words and speed.
// Usage: node bench/transcribe.mjs DIR [MODEL] [WHISPER_CLI]. Build first. DIR holds talk/, with TextGrids, and noise/.
// Or it holds other/: recordings as .wav, each beside a .txt of what is said.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { detectSilence, transcribe } from '@hushcut/core';
import { fetchModel } from '@hushcut/transcribe';
import { markFillers } from '@hushcut/words';
import { execa } from 'execa';
import { gridWords } from './voice-scenes.mjs';
import { compareWords, edgeErrors, isFiller, median } from './word-errors.mjs';

const [folder, wanted = 'small', whisperCli] = process.argv.slice(2);
const filesIn = (name, ending) =>
  (existsSync(join(folder, name)) ? readdirSync(join(folder, name)) : [])
    .filter((file) => file.endsWith(ending))
    .map((file) => join(folder, name, file));
const sum = (values) => values.reduce((total, value) => total + value, 0);
const percent = (part, whole) => `${((100 * part) / whole).toFixed(1)}%`;

async function timed(work) {
  const startMs = performance.now();
  const result = await work();
  return { result, seconds: (performance.now() - startMs) / 1000 };
}

const model = await fetchModel(wanted);
// An empty cache, so that the engine runs.
process.env.XDG_CACHE_HOME = mkdtempSync(join(tmpdir(), 'hushcut-bench-'));

console.log(
  "| Recording | Words wrong | Median edge | Fillers' time gone | Other words' time kept | Time | whisper-cli |",
);
console.log('| --- | --- | --- | --- | --- | --- | --- |');
for (const input of filesIn('talk', '.flac')) {
  const truth = gridWords(input.replace(/flac$/, 'TextGrid'));
  const { result: transcript, seconds } = await timed(() => transcribe({ input, model }));
  const { errorCount, pairs } = compareWords(truth, transcript.words);
  const { keep } = (await detectSilence({ input, voice: true, transcript: markFillers(transcript) })).cutList;
  const lengthOf = (words) => sum(words.map((word) => word.endSeconds - word.startSeconds));
  const keptOf = (words) =>
    sum(
      words.flatMap((word) =>
        keep.map(({ start, end }) => Math.max(0, Math.min(end, word.endSeconds) - Math.max(start, word.startSeconds))),
      ),
    );
  const [fillers, others] = [truth.filter(isFiller), truth.filter((word) => !isFiller(word))];
  const rivalArgs = ['-l', 'auto', '-t', `${availableParallelism()}`, '-m', model, '-f', input];
  const rival = whisperCli && (await timed(() => execa(whisperCli, rivalArgs)));
  const cells = [
    input.split(/[\\/]/).at(-1),
    `${errorCount} of ${truth.length}`,
    `${Math.round(1000 * median(edgeErrors(pairs)))} ms`,
    percent(lengthOf(fillers) - keptOf(fillers), lengthOf(fillers)),
    percent(keptOf(others), lengthOf(others)),
    `${seconds.toFixed(1)} s`,
    rival ? `${rival.seconds.toFixed(1)} s` : '',
  ];
  console.log(`| ${cells.join(' | ')} |`);
}

for (const input of filesIn('other', '.wav')) {
  const { words, language, durationSeconds } = await transcribe({ input, model });
  const split = (text) => text.match(/[\p{L}\p{N}]+/gu).map((word) => ({ text: word }));
  const truth = split(readFileSync(input.replace(/wav$/, 'txt'), 'utf8'));
  const { errorCount } = compareWords(truth, split(words.map(({ text }) => text).join(' ')));
  console.log(`${language}, ${durationSeconds.toFixed(0)} s: ${errorCount} of ${truth.length} words wrong`);
}

for (const input of filesIn('noise', '.ogg')) {
  const { words } = await transcribe({ input, model });
  console.log(`${input.split(/[\\/]/).at(-1)}: ${words.map(({ text }) => text).join(' ') || 'no word'}`);
}
rmSync(process.env.XDG_CACHE_HOME, { recursive: true });
