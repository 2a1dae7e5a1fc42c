export const SAMPLE_RATE = 48000;

/** A linear congruential generator: a seed gives the same numbers in [0, 1) on every machine. */
export function seededRandom(seed) {
  let state = seed;
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return state / 2 ** 32;
  };
}

/** Where there is sound, as `{ start, end }` in seconds: sound and a pause in turn, each drawn from its range. */
export function planSound({ seed, seconds, soundSeconds, pauseSeconds }) {
  const random = seededRandom(seed);
  const draw = ([least, most]) => least + random() * (most - least);
  const spans = [];
  for (let start = 0; start < seconds; ) {
    const end = Math.min(seconds, start + draw(soundSeconds));
    spans.push({ start, end });
    start = end + draw(pauseSeconds);
  }
  return spans;
}

/**
 * Stereo s16le, a second at a time. A pure tone or digital silence would flatter the audio encoder, so the sound is
 * a gliding buzz with breath noise, pulsing like syllables, and the pauses hold a hiss of about -70 dBFS.
 */
export function* synthesise({ seed, seconds }, spans) {
  const random = seededRandom(seed + 1);
  const noise = () => 2 * random() - 1;
  const wave = (hertz, time) => Math.sin(2 * Math.PI * hertz * time);
  const total = Math.round(seconds * SAMPLE_RATE);
  let span = 0;
  let phase = 0;
  let voice = 0;
  for (let first = 0; first < total; first += SAMPLE_RATE) {
    const pcm = Buffer.alloc(Math.min(SAMPLE_RATE, total - first) * 4);
    for (let at = 0; at < pcm.length; at += 4) {
      const time = (first + at / 4) / SAMPLE_RATE;
      if (time >= spans[span]?.end) span++;
      phase = (phase + (140 + 30 * wave(0.7, time) + 12 * wave(3.1, time)) / SAMPLE_RATE) % 1;
      const breath = 0.5 + 0.5 * wave(1.3, time);
      // A one-pole low-pass near 1 kHz gives the falling spectrum of speech.
      voice += 0.12 * ((1 - breath) * (2 * phase - 1) + 2 * breath * noise() - voice);
      const gain = time >= spans[span]?.start ? 5000 + 4000 * wave(4, time) : 0;
      pcm.writeInt16LE(Math.round(gain * voice + 18 * noise()), at);
      pcm.writeInt16LE(Math.round(0.8 * gain * voice + 18 * noise()), at + 2);
    }
    yield pcm;
  }
}
