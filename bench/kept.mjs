import { streamLengths } from './ffmpeg.mjs';

/** hushcut's defaults, which the recipe is given too, so that both keep the same material. */
export const THRESHOLD_DB = -50;
export const MIN_SILENCE_SECONDS = 0.5;
const MARGIN_SECONDS = 0.1;
const PACKET_SECONDS = 0.024;
const FADE_SECONDS = 0.05;

/** What is left of a recording once its silences, less a margin beside each sound, are removed. */
export function keptSpans(silences, seconds) {
  const spans = [];
  let start = 0;
  for (const silence of silences) {
    if (silence.start > 0) spans.push({ start, end: silence.start + MARGIN_SECONDS });
    start = silence.end < seconds ? silence.end - MARGIN_SECONDS : seconds;
  }
  return start < seconds ? [...spans, { start, end: seconds }] : spans;
}

/** Throws unless the output's picture and sound are as long as the fixture's plan says: wrong work has no speed. */
export async function checkLength(
  output,
  { soundSpans, seconds, frameRate, hasRealSpeech, minSilenceSeconds = MIN_SILENCE_SECONDS },
  slackSeconds = 0.1,
) {
  const silences = soundSpans
    .map(({ end }, index) => ({ start: end, end: soundSpans[index + 1]?.start ?? seconds }))
    .filter(({ start, end }) => end - start >= minSilenceSeconds);
  const spans = keptSpans(silences, seconds);
  const expectedSeconds = spans.reduce((sum, { start, end }) => sum + end - start, 0);
  // Each end of a span may move by a frame or a packet, real speech may fade early, and the audio encoder pads.
  const spanSlackSeconds = 2 * (frameRate ? 1 / frameRate : PACKET_SECONDS) + (hasRealSpeech ? FADE_SECONDS : 0);
  const toleranceSeconds = spans.length * spanSlackSeconds + slackSeconds;
  const streams = await streamLengths(output);
  for (const type of frameRate ? ['video', 'audio'] : ['audio']) {
    const actualSeconds = streams.find((stream) => stream.type === type)?.seconds ?? 0;
    if (!(Math.abs(actualSeconds - expectedSeconds) <= toleranceSeconds)) {
      const expected = `${expectedSeconds.toFixed(2)} ± ${toleranceSeconds.toFixed(2)} s`;
      throw new Error(`${output} has ${actualSeconds} s of ${type}, but should have ${expected}.`);
    }
  }
}
