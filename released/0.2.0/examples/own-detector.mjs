// Decides what is kept with a detector of your own: this one goes by peaks, where hushcut's goes by RMS.
// node examples/own-detector.mjs examples/talk.mp4 short.mp4
import { removeSilence } from '@hushcut/core';

const MIN_PEAK = 0.01; // -40 dBFS

// It is called once for each track listened to. It may await, and answer long after it has read the sound.
async function* peaks(audio) {
  for await (const { samples, endSeconds } of audio) {
    yield { untilSeconds: endSeconds, keep: samples.some((sample) => Math.abs(sample) >= MIN_PEAK) };
  }
}

// The margins, the shortest silence and the snapping to frames apply as usual.
const [input, output] = process.argv.slice(2);
const { silenceCount } = await removeSilence({ input, output, detector: peaks });
console.log(`${silenceCount} pauses`);
