// Makes examples/talk.mp4. Needs espeak-ng, and an ffmpeg with libx264, drawtext and fontconfig.
import { mkdir, stat } from 'node:fs/promises';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { execa } from 'execa';

const OUTPUT = fileURLToPath(new URL('../examples/talk.mp4', import.meta.url));
const MAX_BYTES = 300_000;
const SAMPLE_RATE = 22050;
const FRAME_RATE = 25;
const WIDTH = 640;
const FFMPEG = process.env.HUSHCUT_FFMPEG || 'ffmpeg';

/** Text is spoken; a number is a pause in seconds. */
const SCRIPT = [
  0.8,
  'Welcome to a very short talk.',
  1.4,
  'I often stop to think.',
  2.6,
  'Now where was I?',
  1.8,
  'Keep an eye on the clock.',
  1,
  'It jumps wherever a pause was cut.',
  2.2,
  'Thanks for listening.',
  1.2,
];

async function speak(text) {
  const { stdout: wav } = await execa('espeak-ng', ['-v', 'en-us', '-s', '160', '-z', '--stdout', text], {
    encoding: 'buffer',
    stripFinalNewline: false,
  });
  const args = ['-v', 'error', '-i', 'pipe:0', '-f', 's16le', '-ar', `${SAMPLE_RATE}`, '-ac', '1', 'pipe:1'];
  return (await execa(FFMPEG, args, { input: wav, encoding: 'buffer', stripFinalNewline: false })).stdout;
}

const pause = (seconds) => Buffer.alloc(2 * Math.round(seconds * SAMPLE_RATE));

const pcm = Buffer.concat(await Promise.all(SCRIPT.map((part) => (typeof part === 'string' ? speak : pause)(part))));
const seconds = pcm.length / 2 / SAMPLE_RATE;

// The whole waveform stands still while a playhead crosses it, so a cut shows as a jump of playhead and clock.
const clock = "drawtext=font=monospace:text='%{pts\\:hms}':fontsize=56:fontcolor=white:x=(w-tw)/2:y=56";
const graph = [
  `[0:a]showwavespic=size=${WIDTH}x200:scale=sqrt:colors=0x5fd0c0[wave]`,
  `color=0x14202b:size=${WIDTH}x360:rate=${FRAME_RATE}:duration=${seconds}[background]`,
  `color=0xffb347:size=4x200:rate=${FRAME_RATE}[playhead]`,
  '[background][wave]overlay=y=140[chart]',
  `[chart][playhead]overlay=x=W*t/${seconds}-w/2:y=140:shortest=1,${clock},format=yuv420p[picture]`,
].join(';');

await mkdir(dirname(OUTPUT), { recursive: true });
const args = [
  ...['-v', 'error', '-y', '-f', 's16le', '-ar', SAMPLE_RATE, '-ac', 1, '-i', 'pipe:0'],
  ...['-filter_complex', graph, '-map', '[picture]', '-map', '0:a'],
  ...['-c:v', 'libx264', '-crf', 28, '-g', 2 * FRAME_RATE, '-sc_threshold', 0],
  ...['-c:a', 'aac', '-ar', 44100, '-b:a', '56k', '-movflags', '+faststart', OUTPUT],
];
await execa(FFMPEG, args.map(String), { input: pcm });

const { size } = await stat(OUTPUT);
if (size >= MAX_BYTES) throw new Error(`${OUTPUT} is ${size} bytes; raise the CRF to bring it under ${MAX_BYTES}.`);
console.log(`${OUTPUT}: ${seconds.toFixed(1)} s, ${size} bytes`);
