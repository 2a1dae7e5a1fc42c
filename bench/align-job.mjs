// Aligns files, as a process of its own, and stops before they are cut: `node align-job.mjs OUTPUT FILE...`.
import { subscribe } from 'node:diagnostics_channel';
import { removeSilenceTogether } from '@hushcut/core';

const [output, ...inputs] = process.argv.slice(2);
const aligned = new AbortController();
let endedCount = 0;
subscribe('hushcut:process:end', ({ command }) => {
  if (`${command}`.includes('first_pts')) endedCount++;
});
// The first ffmpeg after those that decode for the alignment is one that listens for pauses.
subscribe('hushcut:process:start', () => endedCount === inputs.length && setImmediate(() => aligned.abort()));

const files = inputs.map((input, index) => ({ input, output: `${output}.${index}.mp3` }));
await removeSilenceTogether({ files, align: true, signal: aligned.signal }).catch((error) => {
  if (!aligned.signal.aborted) throw error;
});
