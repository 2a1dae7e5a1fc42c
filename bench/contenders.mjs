// A contender is `{ run(fixture, output) }`, which is timed and may return `{ peakBytes, encodedShare }`. Optional:
// its own `fixture`; `once` for one too slow to repeat; and, all untimed, `prepare(fixture, output)`,
// `check(output, fixture)` and `inspect(output, fixture, checksQuality)`, which gives figures on its first output.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFile } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';
import { ffmpeg, ffmpegPath } from './ffmpeg.mjs';
import { checkLength, keptSpans, MIN_SILENCE_SECONDS, THRESHOLD_DB } from './kept.mjs';
import { sizeRatio, worstFrameDb } from './quality.mjs';
import { speedOver } from './targets.mjs';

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

/** The baseline for sound alone: one pass of `silenceremove` and any other `filters` into the encoder. */
export function soundRecipe(audioOptions, filters = []) {
  const pauses = `stop_periods=-1:stop_duration=${MIN_SILENCE_SECONDS}:stop_threshold=${THRESHOLD_DB}dB`;
  return {
    run: ({ path }, output) =>
      ffmpeg([
        '-v',
        'error',
        '-i',
        path,
        '-af',
        [`silenceremove=${pauses}`, ...filters].join(),
        ...audioOptions,
        output,
      ]),
    check: checkRoughLength,
  };
}

/** For a tool with rules of its own about how much of a pause stays. */
export const checkRoughLength = (output, fixture) => checkLength(output, fixture, 0.1 * fixture.seconds);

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
  return { stdout: stdio[1], stderr: stdio[2], peakBytes: Number.parseInt(stdio[3], 10) };
}

/** The built command line, with extra flags. */
export function hushcut(...flags) {
  return {
    async run({ path }, output) {
      const { stderr, peakBytes } = await measuredNode([BIN, path, '-o', output, '-y', '-v', ...flags]);
      const [, copied, encoded] = (/(\d+) frames copied, (\d+) encoded/.exec(stderr) ?? []).map(Number);
      return { peakBytes, encodedShare: encoded / (copied + encoded) };
    },
    check: checkLength,
    async inspect(output, fixture, checksQuality) {
      const figures = { sizeRatio: await sizeRatio(output, fixture) };
      // `detect` takes only some of the flags.
      if (!checksQuality || !fixture.size || flags.length > 0) return figures;
      await execa(process.execPath, [BIN, 'detect', fixture.path, '-o', `${output}.json`, '-q']);
      const { keep } = JSON.parse(await readFile(`${output}.json`, 'utf8'));
      return { ...figures, worstFrameDb: await worstFrameDb(output, fixture, keep) };
    },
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

/** auto-editor with its own encoder settings, and hushcut's threshold and margin. Nothing if it is not installed. */
async function autoEditor() {
  const { failed, stdout } = await execa('auto-editor', ['--version'], { reject: false });
  if (failed) return { contenders: {}, targets: [] };
  const settings = ['--edit', `audio:threshold=${(10 ** (THRESHOLD_DB / 20)).toFixed(5)}`, '--margin', '0.1sec'];
  const contender = {
    once: true,
    run: ({ path }, output) => execa('auto-editor', [path, ...settings, '--no-open', '--quiet', '-o', output]),
    check: checkRoughLength,
  };
  const label = `speed over auto-editor ${stdout.trim()}, \`${settings.join(' ')}\``;
  return { contenders: { 'auto-editor': contender }, targets: [speedOver('auto-editor', 'default', label)] };
}

export const rivals = await autoEditor();
