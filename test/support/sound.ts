// Sound is a tone that starts at its crest, for a sharp onset, plus smooth noise that never repeats, so that a few
// milliseconds of it tell where in the source they come from, even after lossy coding.
const TONE_HZ = 400;
const TONE_AMPLITUDE = 11_000;
const NOISE_KNOTS_A_SECOND = 1000;
const NOISE_AMPLITUDE = 6000;
/** Below the first sample of any span, and above a lossy codec's pre-echo. */
const LOUD = 4000;
const SHORTEST_GAP_SECONDS = 0.015;
const FINGERPRINT_SECONDS = 0.02;

/** A number in [-1, 1) that depends on nothing but its arguments. */
export function noise(index, seed = 0) {
  let hash = Math.imul(index + 1, 0x9e3779b1) ^ Math.imul(seed + 1, 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 16), 0x7feb352d);
  hash = Math.imul(hash ^ (hash >>> 15), 0x846ca68b);
  return (hash ^ (hash >>> 16)) / 2 ** 31;
}

/** Interleaved 16-bit samples: sound within the spans, and between them white noise at `floorDb` RMS, or zeros. */
export function synthesise({ sound, sampleRate, channels, floorDb = -Infinity }, seconds, track) {
  const length = Math.round(seconds * sampleRate);
  const samples = new Int16Array(length * channels);
  const floorPeak = 32768 * 10 ** (floorDb / 20) * Math.sqrt(3);
  if (floorPeak > 0) for (let i = 0; i < samples.length; i++) samples[i] = Math.round(floorPeak * noise(i, track));
  for (const [start, end] of sound) {
    const first = Math.round(start * sampleRate);
    for (let i = first; i < Math.min(length, Math.round(end * sampleRate)); i++) {
      const tone = TONE_AMPLITUDE * Math.cos((2 * Math.PI * TONE_HZ * (i - first)) / sampleRate);
      const position = (i * NOISE_KNOTS_A_SECOND) / sampleRate;
      const knot = Math.floor(position);
      const share = position - knot;
      for (let channel = 0; channel < channels; channel++) {
        const seed = track * 64 + channel;
        const smooth = noise(knot, seed) * (1 - share) + noise(knot + 1, seed) * share;
        samples[i * channels + channel] = Math.round(tone + NOISE_AMPLITUDE * smooth);
      }
    }
  }
  return samples;
}

/** The [start, end] seconds of each stretch of sound in the first channel. A start is exact, an end within 2 ms. */
export function findSound({ samples, sampleRate, channels }) {
  const spans = [];
  for (let i = 0; i * channels < samples.length; i++) {
    if (Math.abs(samples[i * channels]) < LOUD) continue;
    const last = spans.at(-1);
    if (last && i / sampleRate - last[1] < SHORTEST_GAP_SECONDS) last[1] = (i + 1) / sampleRate;
    else spans.push([i / sampleRate, (i + 1) / sampleRate]);
  }
  return spans;
}

/** The instant of `source` whose sound is heard at `seconds` in `output`. Both are audio tracks at one sample rate. */
export function sourceSecondsAt(source, output, seconds) {
  const at = Math.round(seconds * output.sampleRate);
  const length = Math.round(FINGERPRINT_SECONDS * output.sampleRate);
  let best = { error: Infinity, index: Number.NaN };
  for (let index = 0; (index + length) * source.channels <= source.samples.length; index++) {
    let error = 0;
    for (let i = 0; i < length && error < best.error; i++) {
      error += (source.samples[(index + i) * source.channels] - output.samples[(at + i) * output.channels]) ** 2;
    }
    if (error < best.error) best = { error, index };
  }
  return best.index / source.sampleRate;
}
