import { expect } from 'vitest';

const MARGIN_SECONDS = 0.1;
/** The detector's window, and a lossy codec's smear. */
const SLACK_SECONDS = 0.035;
const SYNC_SECONDS = 0.003;

const onScreenAt = (frames, seconds) => frames.findLast((frame) => frame.seconds <= seconds)?.number;

/**
 * Asserts that `output` is a right cut of `source` at the default settings, whatever the source's timing. Both come
 * from `inspect`, and every pause in the source is long enough to cut. `frameSeconds` is the usual length of a frame.
 */
export function expectFaithfulCut(source, output, { frameSeconds = 1 / 30, syncSeconds = SYNC_SECONDS } = {}) {
  const [{ frames: before }, { frames: after, numbers }] = [source.video[0], output.video[0]];
  const [{ sound }, audio] = [source.audio[0], output.audio[0]];
  const longestMargin = MARGIN_SECONDS + SLACK_SECONDS + 1.5 * frameSeconds;
  expect(output.log, "the decoder's log").toBe('');
  expect(audio.jumps, 'breaks in the sound').toEqual([]);
  expect(audio.sound.length, 'stretches of sound').toBe(sound.length);
  // A still at the end is shown again, so that the picture lasts as long as the sound.
  const shown = numbers.slice(0, Math.max(numbers.indexOf(numbers.at(-1)) + 1, numbers.length - 3));
  expect(audio.endSeconds - after.at(-1).seconds, 'sound after the last frame').toBeLessThan(frameSeconds + 0.15);
  expect(
    shown.filter((number, i) => number <= numbers[i - 1] || !before.some((frame) => frame.number === number)),
    'frames repeated, damaged or invented',
  ).toEqual([]);

  const mayStay = new Set();
  for (const [index, [start, end]] of sound.entries()) {
    const [outputStart, outputEnd] = audio.sound[index];
    const shift = outputStart - start;
    expect(Math.abs(outputEnd - end - shift), `change in the length of sound ${index}`).toBeLessThan(0.005);
    const pause = outputStart - (audio.sound[index - 1]?.[1] ?? 0);
    expect(pause, `pause before sound ${index}`).toBeLessThan((index === 0 ? 1 : 2) * longestMargin);

    for (const [at, { number, seconds }] of before.entries()) {
      const until = before[at + 1]?.seconds ?? Infinity;
      if (until > start - longestMargin && seconds < end + longestMargin) mayStay.add(number);
      if (seconds < start - 0.09 || seconds > end + 0.09) continue;
      const error = after.find((frame) => frame.number === number)?.seconds - seconds - shift;
      expect(Math.abs(error), `seconds between frame ${number} and its sound`).toBeLessThan(syncSeconds);
    }
    const expected = onScreenAt(before, start);
    if (expected !== undefined) expect(onScreenAt(after, outputStart), `picture at sound ${index}`).toBe(expected);
  }
  expect(
    numbers.filter((number) => !mayStay.has(number)),
    'frames kept in a pause',
  ).toEqual([]);
  expect(audio.endSeconds - audio.sound.at(-1)[1], 'pause at the end').toBeLessThan(longestMargin + 0.05);
}
