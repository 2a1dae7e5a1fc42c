import { LevelMeter, SilenceTracker } from '@hushcut/silence';
import { expect, test } from 'vitest';
import { PausePlanner, TimeMap, toFlicks, toSeconds } from '../src/index.js';

const margins = { marginBeforeSeconds: 0.1, marginAfterSeconds: 0.2 };
const inSeconds = (decisions) => decisions.map(({ untilFlicks, speed }) => [toSeconds(untilFlicks), speed]);

test.each([8000, 44100, 48000, 11111])("takes a tracker's events at %i Hz", (sampleRate) => {
  const pcm = Int16Array.from({ length: 4 * sampleRate }, (_, at) => 8000 * (-1) ** at).fill(
    0,
    sampleRate,
    3 * sampleRate,
  );
  const levels = new LevelMeter({ sampleRate, channels: 1 }).measure(new Uint8Array(pcm.buffer));
  const [tracker, planner] = [new SilenceTracker({ sampleRate }), new PausePlanner(margins)];
  const decisions = [...planner.advance(tracker.advance(levels)), ...planner.finish(tracker.finish())];
  expect(inSeconds(decisions)).toEqual([
    [1.2, 1],
    [2.9, 0],
    [4.2, 1],
    [Infinity, 1],
  ]);
});

/** Feeds a tenth of a second at a time. Sound and silence take turns, for so many tenths each, from a silence. */
function planTenths(tenths, keepPauseShare) {
  const tracker = new SilenceTracker({ sampleRate: 10 });
  const planner = new PausePlanner({ ...margins, keepPauseShare });
  const map = new TimeMap();
  const quiet = tenths.flatMap((count, index) => Array(count).fill(index % 2 === 0));
  let waitSeconds = 0;
  for (const [startSample, isQuiet] of quiet.entries()) {
    const findings = tracker.advanceJudged([{ startSample, endSample: startSample + 1, isQuiet }]);
    for (const decision of planner.advance(findings)) map.extend(decision);
    waitSeconds = Math.max(waitSeconds, (startSample + 1) / 10 - toSeconds(map.settledFlicks));
  }
  for (const { speed } of planner.finish(tracker.finish()))
    map.extend({ untilFlicks: toFlicks(quiet.length / 10), speed });
  return { edges: map.toCutList().keep.flatMap(({ start, end }) => [start, end]), waitSeconds };
}

test('keeps a share of each pause between sounds, up to 2 s, and none of the first or last', () => {
  const { edges } = planTenths([30, 10, 23, 10, 203, 10, 30], 0.25);
  expect(edges).toEqual([2.9, 4.2, 6.2 - 0.5, 7.5, 27.5 - 2, 28.8].map((edge) => expect.closeTo(edge, 6)));
});

test.each([0.01, 0.25, 1])('a share of %d delays no decision by over 2 s', (share) => {
  expect(planTenths([0, 10, 3000, 10], share).waitSeconds).toBeCloseTo(2 + margins.marginBeforeSeconds, 6);
});
