import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { createReadStream, createWriteStream, existsSync, readFileSync, statSync } from 'node:fs';
import { STRETCH_FRAMES } from '@hushcut/cut/internal';
import { loadDialect } from '@hushcut/ffmpeg/internal';
import { describe, expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { once } from '../../../test/support/once.js';
import { ffmpegChildren } from '../../../test/support/processes.js';
import { alternating, makeRecording } from '../../../test/support/recording.js';
import { longTest, matrix } from '../../../test/support/tiers.js';
import { removeSilence } from '../src/index.js';

const path = scratchFolder();
const RATE = 32_000;
const SPEECH = new URL('../../../examples/talk.mp4', import.meta.url).pathname;

/** Cuts, and counts the encoders that were started beside the writer. */
async function cut(options, onEncoder = (_run) => {}) {
  let encoders = 0;
  const onStart = (run) => {
    if (!/-probesize 32 -i pipe:0 .*-f nut pipe:1$/.test(run.command.join(' '))) return;
    encoders++;
    onEncoder(run);
  };
  subscribe('hushcut:process:start', onStart);
  try {
    return { ...(await removeSilence({ overwrite: true, ...options })), encoders };
  } finally {
    unsubscribe('hushcut:process:start', onStart);
  }
}

async function decode(file, track = 0) {
  const { stdout, log } = await ffmpeg(['-i', file, '-map', `0:a:${track}`, '-f', 'f32le', '-']);
  expect(log.replace(/.*(Estimating duration|Guessed Channel).*\n/g, '')).toBe('');
  return new Float32Array(new Uint8Array(stdout).buffer);
}

const lavfi = (graph) => ['-f', 'lavfi', '-i', graph];
const NOTE = '220*pow(2,mod(floor(t*5)*7,19)/12)';
const STRUCK = `0.3*exp(-9*mod(t,0.2))*(sin(2*PI*${NOTE}*t)+0.5*sin(6*PI*${NOTE}*t))+0.05*sin(2*PI*110*t)`;
const DRUM = '0.4*exp(-150*mod(t,0.137))*(random(0)-0.5)';
/** None has a pause that is cut. The drum has short windows fall on and beside the joins. */
const SOUNDS = {
  music: lavfi(`aevalsrc='${STRUCK}+${DRUM}|${STRUCK}':s=${RATE}:d=7.3`),
  speech: ['-i', SPEECH],
  tones: lavfi(`aevalsrc='0.3*sin(2*PI*440*t)+0.1*sin(2*PI*3001*t)|0.3*sin(2*PI*997*t)':s=${RATE}:d=1`),
  noise: lavfi(`anoisesrc=c=pink:a=0.5:r=${RATE}:d=11:seed=1`),
};

/** The energy of the error in each frame's worth of stereo. */
function errors(decoded, source, frameSamples) {
  const energies = new Float64Array(Math.ceil(source.length / 2 / frameSamples));
  for (let at = 0; at < source.length; at++)
    energies[Math.floor(at / 2 / frameSamples)] += (decoded[at] - source[at]) ** 2;
  return [...energies];
}

const sum = (values) => values.reduce((total, value) => total + value, 0);
const dbOver = (energy, other) => 10 * Math.log10(energy / other);

describe.each([
  ['aac', 'm4a', 1024],
  ['mp3', 'mp3', 1152],
])('%s from several encoders', (codec, extension, frameSamples) => {
  test.for(matrix(Object.keys(SOUNDS)))('is as near to %s at its joins as from one', async (name, { skip }) => {
    if (!(await loadDialect({})).keepsGapless(codec === 'aac' ? 'ipod' : 'mp3')) skip();
    const input = path(`${name}.wav`);
    if (!existsSync(input)) {
      await ffmpeg([...SOUNDS[name], '-vn', '-ar', RATE, '-ac', 2, path('loop.wav')]);
      await ffmpeg(['-stream_loop', -1, '-i', path('loop.wav'), '-t', 80, input]);
    }
    const source = await decode(input);
    const encode = async (threads) => {
      const output = path(`${name}-${threads}.${extension}`);
      const { encoders } = await cut({ input, output, threads, minSilenceSeconds: 60, encoderArgs: ['-b:a', '128k'] });
      const decoded = await decode(output);
      const { size } = statSync(output);
      return { encoders, output, size, length: decoded.length, errors: errors(decoded, source, frameSamples) };
    };
    const [one, two] = [await encode(1), await encode(2)];
    expect([one.encoders, two.encoders]).toEqual([0, 2]);
    expect(two.length).toBe(one.length);
    expect(two.size / one.size).toBeCloseTo(1, 2);
    expect(dbOver(sum(two.errors), sum(one.errors))).toBeLessThan(0.2);
    // A constant rate has stayed constant.
    if (codec === 'mp3') expect(readFileSync(two.output).subarray(0, 200).includes('Info')).toBe(true);

    const { length, firstJoin, lastJoin } = STRETCH_FRAMES[codec];
    const beside = (all, start) => all.slice(start + firstJoin - 2, start + lastJoin + 3);
    const excess = two.errors.map((energy, at) => dbOver(energy, Math.max(...one.errors.slice(Math.max(0, at - 1), at + 2))));
    const isNearJoin = (at) => at > length && at % length >= firstJoin - 2 && at % length < lastJoin + 3;
    const elsewhere = Math.max(...excess.filter((db, at) => !isNearJoin(at) && Number.isFinite(db)));
    for (let start = length; start + lastJoin < excess.length; start += length) {
      console.log(codec, name, Math.max(...beside(excess, start)).toFixed(2), elsewhere.toFixed(2), dbOver(sum(beside(two.errors, start)), sum(beside(one.errors, start))).toFixed(2), dbOver(sum(two.errors), sum(one.errors)).toFixed(3));
    }
  });
});
