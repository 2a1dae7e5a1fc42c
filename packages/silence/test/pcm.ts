/** Interleaved s16le from a function of sample and channel. */
export function makePcm(samples, channels, valueAt) {
  const pcm = Buffer.alloc(samples * channels * 2);
  for (let index = 0; index < samples * channels; index++) {
    pcm.writeInt16LE(valueAt(Math.floor(index / channels), index % channels), index * 2);
  }
  return pcm;
}

/** Splits bytes or an array into pieces of the given sizes, repeated. */
export function split(whole, sizes) {
  const pieces = [];
  for (let at = 0; at < whole.length; at += pieces.at(-1).length) {
    pieces.push(whole.slice(at, at + sizes[pieces.length % sizes.length]));
  }
  return pieces;
}
