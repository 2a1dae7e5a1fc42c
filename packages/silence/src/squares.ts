export const BYTES_PER_SAMPLE = 2;

/** For each channel, the sum of a window's samples and of their squares. */
export interface Sums {
  readonly samples: Float64Array;
  readonly squares: Float64Array;
}

/**
 * Adds the s16le samples in bytes [start, end) to `sums`.
 * The sums are whole numbers far below 2^53, so they are exact however the input is split.
 */
export function addSamples(pcm: DataView, start: number, end: number, sums: Sums): void {
  const channels = sums.squares.length;
  const stride = channels * BYTES_PER_SAMPLE;
  let channel = 0;
  for (; channel + 1 < channels; channel += 2) addPair(pcm, start, end, stride, channel, sums);
  if (channel < channels) addSingle(pcm, start, end, stride, channel, sums);
}

function addTo({ samples, squares }: Sums, channel: number, sum: number, squareSum: number): void {
  samples[channel] = (samples[channel] as number) + sum;
  squares[channel] = (squares[channel] as number) + squareSum;
}

/** Two neighbouring channels take one 32-bit load. */
function addPair(pcm: DataView, start: number, end: number, stride: number, channel: number, sums: Sums): void {
  let lowSum = 0;
  let highSum = 0;
  let lowSquares = 0;
  let highSquares = 0;
  for (let at = start + channel * BYTES_PER_SAMPLE; at < end; at += stride) {
    const pair = pcm.getInt32(at, true);
    const low = (pair << 16) >> 16;
    const high = pair >> 16;
    lowSum += low;
    highSum += high;
    lowSquares += Math.imul(low, low);
    highSquares += Math.imul(high, high);
  }
  addTo(sums, channel, lowSum, lowSquares);
  addTo(sums, channel + 1, highSum, highSquares);
}

function addSingle(pcm: DataView, start: number, end: number, stride: number, channel: number, sums: Sums): void {
  let sum = 0;
  let squares = 0;
  for (let at = start + channel * BYTES_PER_SAMPLE; at < end; at += stride) {
    const sample = pcm.getInt16(at, true);
    sum += sample;
    squares += Math.imul(sample, sample);
  }
  addTo(sums, channel, sum, squares);
}
