import fc from 'fast-check';
import { expect, test } from 'vitest';
import { sharedScreen } from '../../../bench/long-term.mjs';
import { conformanceFaults, expectConforming } from '../../../test/support/conformance.js';
import { scratchFolder } from '../../../test/support/ffmpeg.js';
import { expectRightH264Cut, FADING, keptSpans, MOSTLY_STILL, readSource } from '../../../test/support/h264-cut.js';
import { randomMarking, recordLongTerm } from '../../../test/support/long-term.js';
import { once } from '../../../test/support/once.js';

const path = scratchFolder();

async function record(name, settings, spans, plan, filter) {
  const recording = await recordLongTerm(path(`${name}.mkv`), settings, spans, plan, { filter });
  const trace = await expectConforming(recording.path);
  return { trace, ...(await readSource(recording.path, recording.video[0].frameCount)) };
}

const slicesOf = ({ packets }) =>
  packets.flatMap(({ headers }) => headers.filter(({ title }) => title === 'Slice Header'));

const draws = fc.sample(keptSpans, { seed: 23, numRuns: 4, unbiased: true }).map((spans, index) => ({
  index,
  spans,
  settings: {
    cabac: Number(index < 3),
    ref: index === 1 ? 1 : 2,
    slices: index === 2 ? 3 : 1,
    keyint: index === 0 ? 60 : 'infinite',
  },
  filter: index === 1 ? FADING : MOSTLY_STILL,
}));

test.each(draws)('draw $index of long-term marking is cut right', async ({ index, spans, settings, filter }) => {
  const source = await record(index, settings, spans, randomMarking(index), filter);
  const fields = slicesOf(source.trace).flatMap(({ list }) => list);
  const operations = fields.flatMap(([name, value]) => (name.startsWith('memory_management') ? [value] : []));
  expect(operations).toEqual(expect.arrayContaining([1, 2, 3, 4, 6]));

  const cut = await expectRightH264Cut(source, spans, path(`${index}-cut.mkv`));
  expect(cut.sequenceSetCount).toBe(1);
  expect(cut.copiedFrames).toBeGreaterThan(0);
});

// The earlier screen is picture 39. Pictures 40, 80 and 120 predict from it.
const SCREEN = sharedScreen({ screenFrames: 1000, loopFrames: 40 });
const AFTER_SCREEN = [
  [0, 50],
  [60, 130],
];
const readScreen = once(() => record('screen', { ref: 1 }, AFTER_SCREEN, SCREEN, MOSTLY_STILL));

test.each([
  ['CABAC', readScreen],
  ['CAVLC', () => record('cavlc', { ref: 1, cabac: 0 }, AFTER_SCREEN, SCREEN, MOSTLY_STILL)],
])('in %s, a screen that was copied before a cut is still held after it', async (name, read) => {
  const cut = await expectRightH264Cut(await read(), AFTER_SCREEN, path(`${name}-held.mkv`));
  // One stand-in for each of the two indexes that take turns.
  expect(cut.encodedFrames).toBe(2);
});

test('a picture that needs a screen that was cut is encoded, and copying goes on once that screen is idle', async () => {
  const spans = [
    [0, 30],
    [70, 118],
  ];
  const cut = await expectRightH264Cut(await readScreen(), spans, path('lost.mkv'), { hasSound: false });
  // Pictures 70 and 71, then 80 and the 25 after it.
  expect(cut.encodedFrames).toBe(2 + 26);
});

test('an exact copy is encoded up to the next keyframe', async () => {
  const cut = await expectRightH264Cut(await readScreen(), AFTER_SCREEN, path('exact.mkv'), { exactCopy: true });
  expect(cut.encodedFrames).toBe(70);
});

test('after an operation that resets the decoder, a cut is encoded up to the next keyframe', async () => {
  const spans = [[10, 30]];
  const plan = (count) => ({ marking: count === 16 ? [[5]] : [] });
  // At picture 16 frame_num has wrapped to 0, as the operation demands of what follows.
  const recording = await recordLongTerm(path('reset.mkv'), { ref: 1 }, spans, plan);
  const source = await readSource(recording.path, recording.video[0].frameCount);
  const cut = await expectRightH264Cut(source, spans, path('reset-cut.mkv'));
  expect(cut.encodedFrames).toBe(5 + 14);
});

test.each([
  ['long_term_pic_num', 4, 'a list names a long-term picture that is not held'],
  ['long_term_frame_idx', 3, 'a long-term index is over the limit'],
  ['max_long_term_frame_idx_plus1', 6, 'it allows more long-term references than there is room for'],
])('the conformance check notices a wrong %s', async (field, wrong, fault) => {
  const trace = structuredClone((await readScreen()).trace);
  slicesOf(trace)[5].list.find(([name]) => name.startsWith(field))[1] = wrong;
  expect(conformanceFaults(trace)).toContain(`picture 5: ${fault}`);
});
