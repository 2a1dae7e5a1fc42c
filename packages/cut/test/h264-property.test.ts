import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import {
  expectRightH264Cut,
  FADING,
  keptSpans,
  MOSTLY_STILL,
  readSource,
  recordX264,
  x264Settings,
} from '../../../test/support/h264-cut.js';

const path = scratchFolder();
const container = fc.constantFrom('mp4', 'mkv', 'ts');
const draw = fc.record({
  settings: x264Settings,
  spans: keptSpans,
  pixelFormat: fc.constantFrom('yuv420p', 'yuv420p', 'yuv420p10le'),
  from: container,
  to: container,
  filter: fc.constantFrom(FADING, MOSTLY_STILL),
});
/** What makes an SPS demand timing messages. Each comes with every fourth draw. */
const VBV = { 'vbv-maxrate': 600, 'vbv-bufsize': 600 };
const TIMINGS = [{}, { ...VBV, 'nal-hrd': 'vbr' }, { 'pic-struct': 1 }, { ...VBV, 'nal-hrd': 'vbr', 'pic-struct': 1 }];
// Each draw is a test of its own, as shrinking would take minutes of ffmpeg.
const draws = fc
  .sample(draw, { seed: 14, numRuns: 12, unbiased: true })
  .map((drawn, index) => ({ ...drawn, index, settings: { ...drawn.settings, ...TIMINGS[index % TIMINGS.length] } }));

test('the draws hold every kind of source', () => {
  const seen = draws.flatMap(({ settings, pixelFormat, from, to }) => [
    ...Object.entries(settings.bframes > 1 ? settings : { bframes: settings.bframes }).map((pair) => pair.join('=')),
    ...[pixelFormat, `from ${from}`, `to ${to}`],
  ]);
  const wanted = `cabac=0, cabac=1, bframes=0, b-pyramid=normal, b-pyramid=strict, b-pyramid=none, direct=temporal, \
direct=spatial, ref=1, ref=3, weightp=2, weightb=1, slices=3, cqm=jvt, open-gop=1, keyint=infinite, yuv420p10le, \
from mp4, from mkv, from ts, to mp4, to mkv, to ts`;
  expect(new Set(draws.map(({ filter }) => filter)).size).toBe(2);
  expect(wanted.split(', ').filter((kind) => !seen.includes(kind))).toEqual([]);
});

test.each(draws)('draw $index, from $from to $to, is cut right under one SPS', async (drawn) => {
  const { settings, spans, pixelFormat, from, to, filter, index } = drawn;
  const recording = await recordX264(path(`${index}.${from}`), settings, spans, { pixelFormat, filter });
  const source = await readSource(recording.path, recording.video[0].frameCount);
  const hasOpenGops = settings['open-gop'] === 1 && settings.bframes > 0;

  const cut = await expectRightH264Cut(source, spans, path(`${index}-cut.${to}`), { hasOpenGops });
  expect(cut.sequenceSetCount).toBe(1);
  // Each mini-GOP renews at least one reference, and a pyramid keeps up to four whatever `ref` says.
  const { bframes, ref } = settings;
  const mostAfterCut = bframes === 0 ? ref : (Math.max(ref, 4) + 1) * (bframes + 1);
  const most = spans.reduce((sum, [first, end]) => sum + Math.min(end - first, mostAfterCut + bframes), 0);
  expect(cut.encodedFrames, JSON.stringify(drawn)).toBeLessThanOrEqual(most);

  const exact = await expectRightH264Cut(source, spans, path(`${index}-exact.${to}`), { hasOpenGops, exactCopy: true });
  expect(exact.sequenceSetCount).toBe(1);
});
