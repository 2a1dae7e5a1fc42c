// Lists the pauses of a file with your own ffmpeg and the three packages that have no dependencies.
// node examples/pick-and-mix.mjs examples/talk.mp4
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { pipeline } from 'node:stream/promises';
import { NutDemuxer } from '@hushcut/nut';
import { ProgressParser } from '@hushcut/progress';
import { SilenceDetector } from '@hushcut/silence';

const sampleRate = 48000;
const source = ['-v', 'error', '-progress', 'pipe:3', '-i', `file:${process.argv[2]}`, '-map', '0:a:0'];
const sound = ['-c:a', 'pcm_s16le', '-ar', `${sampleRate}`, '-ac', '1', '-f', 'nut', 'pipe:1'];
const ffmpeg = spawn('ffmpeg', [...source, ...sound], { stdio: ['ignore', 'pipe', 'inherit', 'pipe'] });

async function* payloads(items) {
  for await (const item of items) if (item.kind === 'packet') yield item.data;
}

async function printPauses(events) {
  const seconds = (sample) => (sample / sampleRate).toFixed(2);
  for await (const { type, startSample, endSample } of events) {
    if (type === 'end') console.log(`pause from ${seconds(startSample)} s to ${seconds(endSample)} s`);
  }
}

async function printProgress(updates) {
  for await (const { state, outTimeSeconds = 0 } of updates) console.error(`${state}: read ${outTimeSeconds} s`);
}

const [[exitCode]] = await Promise.all([
  once(ffmpeg, 'close'),
  pipeline(ffmpeg.stdout, new NutDemuxer(), payloads, new SilenceDetector({ sampleRate, channels: 1 }), printPauses),
  pipeline(ffmpeg.stdio[3], new ProgressParser(), printProgress),
]);
process.exitCode = exitCode ?? 1;
