export const BYTES_PER_SAMPLE = 2;

/** The sum of one channel's samples in a window, and of their squares. */
export interface Sums {
  samples: number;
  squares: number;
}

/**
 * Adds the s16le samples in bytes [start, end) to their channels' sums.
 * The sums are whole numbers far below 2^53, so they are exact however the input is split.
 */
export function addSamples(pcm: DataView, start: number, end: number, channels: readonly Sums[]): void {
  const stride = channels.length * BYTES_PER_SAMPLE;
  for (let channel = 0; channel < channels.length; channel += 2) {
    const first = start + channel * BYTES_PER_SAMPLE;
    const neighbour = channels[channel + 1];
    if (neighbour) addPair(pcm, first, end, stride, channels[channel] as Sums, neighbour);
    else addSingle(pcm, first, end, stride, channels[channel] as Sums);
  }
}

/** Two neighbouring channels take one 32-bit load. */
function addPair(pcm: DataView, first: number, end: number, stride: number, sums: Sums, neighbour: Sums): void {
  let lowSum = 0;
  let highSum = 0;
  let lowSquares = 0;
  let highSquares = 0;
  for (let at = first; at < end; at += stride) {
    const pair = pcm.getInt32(at, true);
    const low = (pair << 16) >> 16;
    const high = pair >> 16;
    lowSum += low;
    highSum += high;
    lowSquares += Math.imul(low, low);
    highSquares += Math.imul(high, high);
  }
  sums.samples += lowSum;
  sums.squares += lowSquares;
  neighbour.samples += highSum;
  neighbour.squares += highSquares;
}

function addSingle(pcm: DataView, first: number, end: number, stride: number, sums: Sums): void {
  let sum = 0;
  let squares = 0;
  for (let at = first; at < end; at += stride) {
    const sample = pcm.getInt16(at, true);
    sum += sample;
    squares += Math.imul(sample, sample);
  }
  sums.samples += sum;
  sums.squares += squares;
}
