// How far room tone dips where sound is joined: node bench/joins.mjs COMMAND.js NOISE...
// Each noise is laid at -58 dBFS under a tone that pauses 40 times. Prints the level of the quietest 2 ms near
// the joins, averaged over them, against the same measure in the margins beside them.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { execaSync } from 'execa';

const RATE = 48_000;
const MS = RATE / 1000;
const WAYS = {
  WAV: { type: 'wav' },
  'sped up': { type: 'wav', flags: ['--silent-speed', '8'] },
  'MP3, constant': { type: 'mp3', coding: ['-b:a', '128k'] },
  'MP3, variable': { type: 'mp3', coding: ['-q:a', '4'] },
  AAC: { type: 'm4a', coding: ['-b:a', '128k'] },
  Opus: { type: 'opus', coding: ['-b:a', '64k'] },
};

const [command, ...noises] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), 'hushcut-joins-'));
const RAW = ['-f', 'f32le', '-ar', `${RATE}`, '-ac', '1'];
const ffmpeg = (args, input) =>
  execaSync(process.env.HUSHCUT_FFMPEG ?? 'ffmpeg', ['-v', 'error', '-y', ...args], {
    input,
    encoding: 'buffer',
    stripFinalNewline: false,
  }).stdout;
const decode = (path) => new Float32Array(new Uint8Array(ffmpeg(['-i', path, ...RAW, '-'])).buffer);
const powerOf = (samples) => samples.reduce((sum, value) => sum + value ** 2, 0) / samples.length;

function withTone(noise) {
  const gain = Math.sqrt(10 ** -5.8 / powerOf(noise));
  const tone = (at) => (at % 62_611 < 0.3 * RATE ? 0.2 * Math.sin(at / 10) : 0);
  return Float32Array.from({ length: 40.2 * 62_611 }, (_, at) => gain * noise[at % noise.length] + tone(at));
}

function dipDb(samples) {
  const loud = [];
  for (let at = 0; at < samples.length; at++) if (Math.abs(samples[at]) > 0.1) loud.push(at);
  const pauses = loud.flatMap((start, index) => (loud[index + 1] - start > 100 * MS ? [[start, loud[index + 1]]] : []));
  // Copied sound is joined up to a packet from its cut, so each stretch of 2 ms within 40 ms of one counts.
  const lowestDb = (middle) => {
    const powers = Array.from({ length: 76 }, (_, ms) =>
      powerOf(samples.subarray(middle + (ms - 40) * MS).subarray(0, 2 * MS)),
    );
    return 10 * Math.log10(Math.min(...powers) + 1e-12);
  };
  const dips = pauses.flatMap(([start, end]) => [start + 300 * MS, end - 300 * MS].map(lowestDb));
  const usual = pauses.flatMap(([start, end]) => [start + 180 * MS, end - 180 * MS].map(lowestDb));
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  const deepCount = dips.filter((db) => db < mean(usual) - 10).length;
  return `${(mean(dips) - mean(usual)).toFixed(1)} dB, ${Math.round((100 * deepCount) / dips.length)}% past 10`;
}

const rows = {};
for (const noise of noises) {
  const source = new Uint8Array(withTone(decode(noise)).buffer);
  for (const [way, { type, coding = [], flags = [] }] of Object.entries(WAYS)) {
    const [input, output] = ['in', 'out'].map((name) => join(folder, `${name}.${type}`));
    ffmpeg([...RAW, '-i', '-', ...coding, input], source);
    execaSync('node', [command, input, '-o', output, '-y', '-n', '-40dB', '--margin', '0.3', ...flags]);
    rows[way] = { ...rows[way], [basename(noise)]: dipDb(decode(output)) };
  }
}
console.table(rows);
rmSync(folder, { recursive: true });
