// Speed, intro and outro on real recordings: node bench/publishing.mjs COMMAND.js VIDEO TUNE SPEECH...
// Likeness is how far under the source's short-time spectrum the error lies, once time is scaled back. ffmpeg's atempo
// is the yardstick, and each is given the steady lag that suits it best.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { execaSync } from 'execa';

const RATE = 16_000;
const WINDOW = 512;
const HOURS = 3;

const [command, video, tune, ...speeches] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'hushcut-publishing-'));
const at = (name) => join(folder, name);
const options = { encoding: 'buffer', stripFinalNewline: false };
const ffmpeg = (...args) => execaSync(process.env.HUSHCUT_FFMPEG ?? 'ffmpeg', ['-y', '-v', 'error', ...args], options);
const hushcut = (...args) => execaSync(process.execPath, [command, '-y', '--ignore-no-silence', ...args]);
const decode = (path, rate = RATE, ...seek) =>
  new Float32Array(
    new Uint8Array(ffmpeg(...seek, '-i', path, '-f', 'f32le', '-ar', `${rate}`, '-ac', '1', '-').stdout).buffer,
  );

function timed(run) {
  const start = performance.now();
  run();
  return (performance.now() - start) / 1000;
}

function lufs(path, span) {
  const { stderr } = ffmpeg('-v', 'info', '-i', path, '-vn', '-af', `atrim=${span},ebur128`, '-f', 'null', '-');
  return Number(/Summary:[\s\S]*? I: +(\S+)/.exec(Buffer.from(stderr))[1]);
}

function spectrum(samples, centre) {
  const [re, im] = [new Float64Array(WINDOW), new Float64Array(WINDOW)];
  for (let i = 0, j = 0; i < WINDOW; i++) {
    re[j] = (samples[centre - WINDOW / 2 + i] ?? 0) * Math.sin((Math.PI * i) / WINDOW) ** 2;
    for (let bit = WINDOW >> 1; bit > 0; bit >>= 1) {
      j ^= bit;
      if (j & bit) break;
    }
  }
  for (let half = 1; half < WINDOW; half *= 2) {
    for (let k = 0; k < half; k++) {
      const [cos, sin] = [Math.cos((Math.PI * k) / half), -Math.sin((Math.PI * k) / half)];
      for (let a = k, b = k + half; b < WINDOW; a += 2 * half, b += 2 * half) {
        const x = re[b] * cos - im[b] * sin;
        const y = re[b] * sin + im[b] * cos;
        re[b] = re[a] - x;
        im[b] = im[a] - y;
        re[a] += x;
        im[a] += y;
      }
    }
  }
  return re.subarray(0, WINDOW / 2).map((value, bin) => Math.sqrt(value ** 2 + im[bin] ** 2));
}

function likenessDb(source, output, speed) {
  const centres = Array.from({ length: output.length / 400 }, (_, frame) => 400 * frame);
  const heard = centres.map((centre) => spectrum(output, centre));
  const byLag = [-20, -15, -10, -5, 0, 5, 10, 15, 20].map((lagMs) => {
    let [signal, error] = [0, 0];
    for (const [frame, centre] of centres.entries()) {
      for (const [bin, size] of spectrum(source, Math.round(centre * speed + (lagMs * RATE) / 1000)).entries()) {
        signal += size ** 2;
        error += (size - heard[frame][bin]) ** 2;
      }
    }
    return 10 * Math.log10(signal / error);
  });
  return Math.max(...byLag).toFixed(1);
}

function compare(speech) {
  ffmpeg('-i', speech, '-t', '15', at('speech.wav'));
  const source = decode(at('speech.wav'));
  const cells = [0.75, 1.25, 1.5, 2].map((speed) => {
    hushcut(at('speech.wav'), '--keep', '0-', '--speed', `${speed}`, '-o', at('ours.wav'));
    ffmpeg('-i', at('speech.wav'), '-af', `atempo=${speed}`, at('theirs.wav'));
    return [speed, ['ours.wav', 'theirs.wav'].map((name) => likenessDb(source, decode(at(name)), speed)).join(' / ')];
  });
  return [basename(speech), Object.fromEntries(cells)];
}

/** A flash and a beep every minute, each followed by a pause. Gives how far apart the last two come out. */
function lastOffsetMs() {
  const picture = "color=s=32x32:r=30000/1001:d=60.06,geq=lum='255*between(T,1,2)':cb=128:cr=128";
  const sound = "aevalsrc='sin(2000*t)*(0.5*between(t,1.001,2)+0.02*lt(t,58))':s=8000:d=60.06";
  ffmpeg('-f', 'lavfi', '-i', picture, '-f', 'lavfi', '-i', sound, '-c:a', 'pcm_s16le', at('minute.mov'));
  ffmpeg('-stream_loop', `${60 * HOURS - 1}`, '-i', at('minute.mov'), '-c', 'copy', at('long.mov'));
  hushcut(at('long.mov'), '--speed', '1.333', '-o', at('fast.mov'));
  const seek = ['-sseof', '-60'];
  const beep = decode(at('fast.mov'), 8000, ...seek).findIndex((sample) => sample > 0.25) / 8000;
  const { stderr } = ffmpeg(
    '-v',
    'info',
    ...seek,
    '-i',
    at('fast.mov'),
    '-vf',
    'blackdetect',
    '-an',
    '-f',
    'null',
    '-',
  );
  return 1000 * (beep - Number(/black_end:(\S+)/.exec(Buffer.from(stderr))[1]));
}

try {
  console.log('Likeness in dB, hushcut / atempo');
  console.table(Object.fromEntries(speeches.map(compare)));

  ffmpeg('-stream_loop', '-1', '-i', speeches[0], '-t', '600', '-ar', '48000', '-ac', '2', at('ten.wav'));
  const sound = (...flags) => timed(() => hushcut(at('ten.wav'), '--keep', '0-', ...flags, '-o', at('ours.wav')));
  console.log(`Stretching stereo: ${Math.round(600 / (sound('--speed', '1.25') - sound()))} times real time`);

  ffmpeg('-i', tune, '-t', '5', at('tune.wav'));
  const cut = (...flags) => timed(() => hushcut(video, ...flags, '-o', at('cut.mp4')));
  const plain = cut();
  console.log(`--speed 1.25: ${(cut('--speed', '1.25') / plain).toFixed(2)} times a plain cut`);
  console.log(`A 5 s intro: ${(cut('--intro', at('tune.wav')) - plain).toFixed(1)} s more than ${plain.toFixed(1)} s`);

  const offsets = speeches.flatMap((speech) =>
    [[], ['--loudness', '-16', '--speed', '1.25']].map((flags) => {
      hushcut(speech, '--intro', at('tune.wav'), ...flags, '-o', at('level.wav'));
      return Math.abs(lufs(at('level.wav'), '0:5') - lufs(at('level.wav'), '5'));
    }),
  );
  console.log(`The intro is within ${Math.max(...offsets).toFixed(1)} LU of the speech`);
  console.log(`After ${HOURS} hours at 1.333, the sound is ${lastOffsetMs().toFixed(0)} ms behind the picture`);
} finally {
  rmSync(folder, { recursive: true });
}
