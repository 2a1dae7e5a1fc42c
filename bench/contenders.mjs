// A contender is `{ run(fixture, output) }`, which is timed and may return `{ peakBytes }`. Optional: its own `fixture`,
// an untimed `prepare(fixture, output)` and `check(output, fixture)`, and `once` for one too slow to repeat.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { ffmpeg, ffmpegPath } from './ffmpeg.mjs';
import { checkLength, keptSpans, MIN_SILENCE_SECONDS, THRESHOLD_DB } from './kept.mjs';

export const BIN = fileURLToPath(new URL('../packages/cli/dist/bin.js', import.meta.url));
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

/** Runs a Node program, and learns the peak memory of that process alone. */
export async function measuredNode(args) {
  const { stdio } = await execa(process.execPath, ['--import', PEAK_MEMORY, ...args], {
    stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
  });
  return { stdout: stdio[1], peakBytes: Number.parseInt(stdio[3], 10) };
}

/** The built command line, with extra flags. */
export function hushcut(...flags) {
  return {
    run: ({ path }, output) => measuredNode([BIN, path, '-o', output, '-y', '-q', ...flags]),
    check: checkLength,
  };
}

/** Raw NUT down a pipe that `wc` empties, so that this process does none of the work. */
function toPipe(command) {
  return {
    async run(fixture) {
      const counter = spawn('wc', ['-c'], { stdio: ['pipe', 'pipe', 'inherit'] });
      const [file, ...args] = command(fixture.path);
      const producer = spawn(file, args, { stdio: ['ignore', counter.stdin, 'inherit'] });
      counter.stdin.destroy();
      const [[status], bytes] = await Promise.all([once(producer, 'exit'), text(counter.stdout)]);
      const [width, height] = fixture.size.split('x');
      const soundSeconds = fixture.soundSpans.reduce((sum, { start, end }) => sum + end - start, 0);
      const leastBytes = soundSeconds * fixture.frameRate * width * height * 1.5;
      if (status !== 0 || !(Number(bytes) > leastBytes)) throw new Error(`${file} wrote only ${bytes} bytes.`);
    },
  };
}

const RAW_NUT = ['-c:v', 'rawvideo', '-c:a', 'pcm_f32le', '-f', 'nut', '-'];
export const ffmpegToPipe = toPipe((path) => [ffmpegPath, '-v', 'error', '-i', path, ...RAW_NUT]);
export const hushcutToPipe = toPipe((path) => [process.execPath, BIN, path, '-q']);

/** auto-editor with its own encoder settings, and hushcut's threshold and margin. Undefined if it is not installed. */
export async function autoEditor() {
  const { failed, stdout } = await execa('auto-editor', ['--version'], { reject: false });
  if (failed) return undefined;
  const settings = ['--edit', `audio:threshold=${(10 ** (THRESHOLD_DB / 20)).toFixed(5)}`, '--margin', '0.1sec'];
  return {
    label: `auto-editor ${stdout.trim()}, \`${settings.join(' ')}\``,
    once: true,
    run: ({ path }, output) => execa('auto-editor', [path, ...settings, '--no-open', '--quiet', '-o', output]),
    // It has rules of its own for short cuts, and keeps a little more.
    check: (output, fixture) => checkLength(output, fixture, 0.1 * fixture.seconds),
  };
}
