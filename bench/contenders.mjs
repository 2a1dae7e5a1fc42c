// A contender is `{ run(fixture, output), check?(output, fixture), fixture? }`.
// Only `run` is timed; it may return `{ peakBytes }`.
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { ffmpeg } from './ffmpeg.mjs';
import { checkLength, keptSpans, MIN_SILENCE_SECONDS, THRESHOLD_DB } from './kept.mjs';

const BIN = fileURLToPath(new URL('../packages/cli/dist/bin.js', import.meta.url));
const PEAK_MEMORY = new URL('peak-memory.mjs', import.meta.url).href;

/** The baseline: one `silencedetect` pass, then one pass of `select` and `aselect` into the encoders. */
export function recipe(videoOptions = ['-c:v', 'libx264', '-preset', 'veryfast', '-crf', 20]) {
  return {
    async run(fixture, output) {
      const wanted = keptSpans(await detectSilences(fixture), fixture.seconds)
        .map(({ start, end }) => `between(t,${start.toFixed(3)},${end.toFixed(3)})`)
        .join('+');
      await ffmpeg([
        ...['-v', 'error', '-i', fixture.path],
        ...['-vf', `select='${wanted}',setpts=N/FRAME_RATE/TB`, '-af', `aselect='${wanted}',asetpts=N/SR/TB`],
        // From ffmpeg 7, setpts forgets the frame rate, and the output would fall to 25 fps.
        ...['-r', fixture.frameRate, ...videoOptions, '-c:a', 'aac', output],
      ]);
    },
    check: checkLength,
  };
}

async function detectSilences({ path, seconds }) {
  const filter = `silencedetect=n=${THRESHOLD_DB}dB:d=${MIN_SILENCE_SECONDS}`;
  // -vn gives the recipe its best time: without it, this pass would decode the picture for nothing.
  const { stderr } = await ffmpeg(['-i', path, '-vn', '-af', filter, '-f', 'null', '-']);
  const times = (pattern) => [...stderr.matchAll(pattern)].map((match) => Number(match[1]));
  const ends = times(/silence_end: (\S+)/g);
  return times(/silence_start: (\S+)/g).map((start, index) => ({ start, end: ends[index] ?? seconds }));
}

/** The built command line, with extra flags. */
export function hushcut(...flags) {
  return {
    async run(fixture, output) {
      const args = ['--import', PEAK_MEMORY, BIN, fixture.path, '-o', output, '-y', '-q', ...flags];
      const { stdio } = await execa(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe', 'pipe'] });
      return { peakBytes: Number.parseInt(stdio[3], 10) };
    },
    check: checkLength,
  };
}
