export const BYTES_PER_SAMPLE = 2;

/**
 * Adds the squares of the s16le samples in bytes [start, end) to `sums`, which has one entry per channel.
 * The sums are whole numbers far below 2^53, so they are exact however the input is split.
 */
export function addSquares(pcm: DataView, start: number, end: number, sums: Float64Array): void {
  const stride = sums.length * BYTES_PER_SAMPLE;
  let channel = 0;
  for (; channel + 1 < sums.length; channel += 2) addPair(pcm, start, end, stride, channel, sums);
  if (channel < sums.length) addSingle(pcm, start, end, stride, channel, sums);
}

/** Two neighbouring channels take one 32-bit load. */
function addPair(pcm: DataView, start: number, end: number, stride: number, channel: number, sums: Float64Array): void {
  let first = sums[channel] as number;
  let second = sums[channel + 1] as number;
  for (let at = start + channel * BYTES_PER_SAMPLE; at < end; at += stride) {
    const pair = pcm.getInt32(at, true);
    const low = (pair << 16) >> 16;
    const high = pair >> 16;
    first += Math.imul(low, low);
    second += Math.imul(high, high);
  }
  sums[channel] = first;
  sums[channel + 1] = second;
}

function addSingle(
  pcm: DataView,
  start: number,
  end: number,
  stride: number,
  channel: number,
  sums: Float64Array,
): void {
  let sum = sums[channel] as number;
  for (let at = start + channel * BYTES_PER_SAMPLE; at < end; at += stride) {
    const sample = pcm.getInt16(at, true);
    sum += Math.imul(sample, sample);
  }
  sums[channel] = sum;
}
