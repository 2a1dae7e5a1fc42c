import { leastOf } from './arithmetic.js';

/** Powers are taken over blocks of this many frames, so that a chance dip is no floor. */
const BLOCK_FRAMES = 10;
/** Long enough to reach from one pause to the next, and into most tunes' rests. */
const MEMORY_BLOCKS = 150;
/** A sound whose mean stays this near its floor for this long is the noise, though that was lower before. */
const STEADY_RATIO = 2.2;
const STEADY_BLOCKS = 15;

const sumOf = (powers: readonly number[]): number => powers.reduce((sum, power) => sum + power);

/** Takes each frame's powers, and gives the steady noise in each bin, by minimum statistics. */
export function noiseFloor(binCount: number): (powers: readonly number[]) => readonly number[] {
  let blocks: number[][] = [];
  const block = Array.from({ length: binCount }, () => 0);
  let noise = block.map(() => 1);
  let least: number[] = [];
  let count = 0;
  return (powers) => {
    for (let bin = 0; bin < binCount; bin++) (block[bin] as number) += (powers[bin] as number) / BLOCK_FRAMES;
    if (++count % BLOCK_FRAMES > 0) return noise;
    blocks.push(block.map((power, bin) => (2 * power + (block[bin - 1] ?? power) + (block[bin + 1] ?? power)) / 4));
    block.fill(0);
    const latest = blocks.slice(-STEADY_BLOCKS);
    const isSteady = sumOf(latest.map(sumOf)) / latest.length < STEADY_RATIO * sumOf(leastOf(latest));
    blocks = isSteady ? latest : blocks.slice(-MEMORY_BLOCKS);
    // To look through them all is dear, so old blocks are forgotten only now and then.
    const forgets = isSteady || count % (BLOCK_FRAMES * STEADY_BLOCKS) === BLOCK_FRAMES;
    least = leastOf(forgets ? blocks : [least, ...blocks.slice(-1)]);
    // The more blocks there are, the further the least of them lies under their mean.
    const bias = 1.1 + 0.2 * Math.log(blocks.length);
    noise = least.map((power) => bias * power + 1e-12);
    return noise;
  };
}
