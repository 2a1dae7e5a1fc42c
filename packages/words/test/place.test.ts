import { describe, expect, test } from 'vitest';
import { findMisfit, placeCuts } from '../src/internal.js';

/** Levels over a floor, from `[start, end, dB]` in seconds. */
const sound =
  (...spans) =>
  (step) =>
    spans.find(([start, end]) => step >= Math.round(100 * start) && step < Math.round(100 * end))?.[2] ?? -70;
const kept = (startSeconds, endSeconds) => ({ text: 'word', startSeconds, endSeconds });
const cut = (startSeconds, endSeconds) => ({ ...kept(startSeconds, endSeconds), isCut: true });
const place = (words, levelAt) => placeCuts({ words }, levelAt).map(({ start, end }) => [start, end]);

describe('a cut', () => {
  test.each([-0.08, 0, 0.08])('takes a whole word between pauses, whose edges are %s s off', (error) => {
    const levelAt = sound([0, 1, -20], [2, 2.5, -20], [3.5, 4, -20]);
    const [[start, end]] = place([kept(0, 1), cut(2 + error, 2.5 + error), kept(3.5, 4)], levelAt);
    expect([start <= 2, start > 1.8, end >= 2.5, end < 2.7]).toEqual([true, true, true, true]);
  });

  test('falls in the dip between two words, where the stated edge lies in the neighbour', () => {
    const levelAt = sound([0, 0.98, -20], [0.98, 1.02, -45], [1.02, 1.48, -20], [1.48, 1.52, -45], [1.52, 2, -20]);
    const [[start, end]] = place([kept(0, 0.93), cut(0.93, 1.57), kept(1.57, 2)], levelAt);
    expect([start > 0.98, start < 1.02, end > 1.48, end < 1.52]).toEqual([true, true, true, true]);
  });

  test('does not go for the silence of a "p" inside a neighbour', () => {
    const levelAt = sound([0, 0.9, -20], [0.96, 1.56, -20], [1.62, 2, -20]);
    const [[start, end]] = place([kept(0, 1), cut(1, 1.5), kept(1.5, 2)], levelAt);
    expect([start >= 1, end <= 1.5]).toEqual([true, true]);
  });

  test('takes the end of a word whose neighbour was stretched over the pause', () => {
    const levelAt = sound([1, 1.5, -20], [3, 3.4, -20]);
    expect(place([cut(1, 1.4), kept(1.4, 3.4)], levelAt)[0][1]).toBe(1.51);
  });

  test('does not take a faint neighbour for a pause', () => {
    const levelAt = sound([0, 0.8, -20], [0.8, 1, -45], [1, 1.5, -20]);
    expect(place([kept(0, 0.8), kept(0.8, 1), cut(1, 1.5)], levelAt)[0][0]).toBeGreaterThan(0.93);
  });

  test("leaves what overlaps another speaker's word", () => {
    const levelAt = sound([0, 3, -20]);
    expect(place([kept(0, 2), cut(1, 1.5), kept(2, 3)], levelAt)).toEqual([]);
    expect(place([kept(0, 1.2), cut(1, 2), kept(1.8, 3)], levelAt)).toEqual([[1.26, 1.74]]);
  });

  test('spans a run of words, but not sound between them that was not written down', () => {
    const words = [cut(1, 1.5), cut(5, 5.5)];
    expect(place(words, sound([1, 1.5, -20], [5, 5.5, -20]))).toEqual([[0.99, 5.51]]);
    expect(place(words, sound([1, 1.5, -20], [2, 4, -30], [5, 5.5, -20]))).toEqual([
      [0.99, 1.51],
      [4.99, 5.51],
    ]);
  });
});

test('a transcript of something else is told by its length, its pauses or its silence', () => {
  const spans = Array.from({ length: 20 }, (_, at) => [2 * at, 2 * at + 0.6, -20]);
  const words = (shift) => spans.map(([start, end]) => kept(start + shift, end + shift));
  const misfit = (transcript) => findMisfit(transcript, sound(...spans), 40);
  expect(misfit({ words: words(0.1), durationSeconds: 39 })).toBeUndefined();
  expect(misfit({ words: words(3) })).toBe('has words at 41.0 s, and the recording lasts 40.0 s');
  expect(misfit({ words: words(0), durationSeconds: 60 })).toBe('is of 60.0 s, and the recording lasts 40.0 s');
  expect(misfit({ words: words(1) })).toBe('puts 20 of its 20 words in pauses');
  const faint = sound(...spans.map(([start, end], at) => [start, end, at < 10 ? -10 : -50]));
  expect(findMisfit({ words: words(0) }, faint, 40)).toBeUndefined();
  expect(misfit({ words: words(0).slice(0, 5) })).toBe('has no words for 75% of the sound');
});
