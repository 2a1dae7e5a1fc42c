import { ffmpeg } from './ffmpeg.mjs';
import { SAMPLE_RATE, seededRandom } from './sound.mjs';

const BLOCK_SAMPLES = SAMPLE_RATE / 100;
/** -36 dBFS. */
const LOUD_PEAK = 520;
const MAX_QUIET_BLOCKS = 15;
/** Even noise of this peak has an RMS of -66 dBFS. */
const HISS_PEAK = 28;

const isLoud = (block) => block.some((sample) => Math.abs(sample) > LOUD_PEAK);

/** The files' speech in mono blocks. Its own pauses are shortened, so that only the planned ones are long enough to cut. */
async function readBlocks(paths) {
  const blocks = [];
  for (const path of paths) {
    const args = ['-v', 'error', '-i', path, '-vn', '-ac', 1, '-ar', SAMPLE_RATE, '-f', 's16le', '-'];
    const { stdout } = await ffmpeg(args, { stdin: 'ignore', encoding: 'buffer' });
    const samples = new Int16Array(new Uint8Array(stdout).buffer);
    let quietBlocks = MAX_QUIET_BLOCKS;
    for (let at = 0; at + BLOCK_SAMPLES <= samples.length; at += BLOCK_SAMPLES) {
      const block = samples.subarray(at, at + BLOCK_SAMPLES);
      quietBlocks = isLoud(block) ? 0 : quietBlocks + 1;
      if (quietBlocks <= MAX_QUIET_BLOCKS) blocks.push(block);
    }
  }
  return blocks;
}

/** Stereo s16le, a second at a time: the speech in `paths`, over and over, during `spans`, and a hiss throughout. */
export async function* speak({ seed, seconds }, spans, paths) {
  const blocks = await readBlocks(paths);
  const random = seededRandom(seed + 1);
  const withHiss = (sample) => Math.round(sample + HISS_PEAK * (2 * random() - 1));
  let span = 0;
  let next = 0;
  for (let second = 0; second < seconds; second++) {
    const pcm = new Int16Array(2 * SAMPLE_RATE);
    for (let first = 0; first < SAMPLE_RATE; first += BLOCK_SAMPLES) {
      const time = second + first / SAMPLE_RATE;
      if (time >= spans[span]?.end) span++;
      const isSpeaking = time >= spans[span]?.start;
      // Speech resumes on a sound, so that a pause ends where the plan says.
      while (!isSpeaking && !isLoud(blocks[next % blocks.length])) next++;
      const block = isSpeaking ? blocks[next++ % blocks.length] : undefined;
      for (let at = 0; at < BLOCK_SAMPLES; at++) {
        const voice = block ? block[at] : 0;
        pcm[2 * (first + at)] = withHiss(0.95 * voice);
        pcm[2 * (first + at) + 1] = withHiss(0.8 * voice);
      }
    }
    yield Buffer.from(pcm.buffer);
  }
}
