import { Readable } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { CLOCK_RATE, findClocks, findFill, mixPcm, Retimer } from '@hushcut/mix';
import { expect, test } from 'vitest';
import { noise } from '../../../test/support/sound.js';

const speaker = (seed, talks) => (at) => {
  const syllable = Math.floor(at / 450 + 3 * Math.sin(at / 2503 + seed));
  return talks(at / CLOCK_RATE) ? 0.2 * noise(at, seed) * Math.max(0, noise(syllable, seed + 50) + 0.5) : 0;
};

/** What a recorder has of an event, in chunks that end inside samples. */
async function* recorded(event, fromSeconds, seconds) {
  for (let second = 0; second < seconds; second++) {
    const first = Math.round((fromSeconds + second) * CLOCK_RATE);
    const samples = new Float32Array(CLOCK_RATE).map((_, at) => event(first + at) + 1e-4 * noise(at, fromSeconds));
    yield new Uint8Array(samples.buffer, 0, 1001);
    yield new Uint8Array(samples.buffer, 1001);
  }
}

const startsOf = (placed) => placed.map(({ clock }) => clock.stretches[0].offsetSeconds);
const talk = speaker(1, () => true);

test('finds a further part 25 minutes in, after a gap', async () => {
  const placed = await findClocks([
    { pcm: recorded(talk, 0, 1500) },
    { pcm: recorded(talk, 1530.25, 20), follows: { index: 0, seconds: 1500, assume: 'never' } },
    { pcm: recorded(talk, 5, 1550) },
  ]);
  expect(startsOf(placed)).toEqual([0, 1530.25, 5].map((seconds) => expect.closeTo(seconds, 3)));
});

test.each([
  ['always', 40, 20],
  ['if alone', 20, 20],
  ['if alone', 40, undefined],
  ['never', 20, undefined],
])(
  'a part that shares no sound, assumed %s beside a recording of %i s, starts at %s',
  async (assume, seconds, start) => {
    const found = findClocks([
      { pcm: recorded(talk, 0, 20) },
      { pcm: recorded(talk, 0, seconds) },
      {
        pcm: recorded(
          speaker(2, () => true),
          0,
          20,
        ),
        follows: { index: 0, seconds: 20, assume },
      },
    ]);
    if (start) expect(startsOf(await found)[2]).toBe(start);
    else await expect(found).rejects.toMatchObject({ code: 'NO_SHARED_SOUND', index: 2 });
  },
);

test.each([
  ['lacks the guest', -45, [[10, 15]]],
  ['has the guest, if softly', -15, []],
])('a camera fills in where the microphone %s', async (_, guestDb, spans) => {
  const host = speaker(1, (seconds) => seconds < 8 || seconds > 17);
  const guest = speaker(2, (seconds) => seconds > 10 && seconds < 15);
  const [room, microphone] = await findClocks([
    { pcm: recorded((at) => (host(at) + guest(at)) / 4, 0, 25) },
    { pcm: recorded((at) => host(at) + guest(at) * 10 ** (guestDb / 20), 0, 25) },
  ]);
  const fill = findFill(room, [microphone]);
  expect(fill.gainDb).toBeCloseTo(12, 0);
  expect(fill.spans).toHaveLength(spans.length);
  for (const [at, [start, end]] of spans.entries()) {
    expect([fill.spans[at].start <= start, fill.spans[at].end >= end]).toEqual([true, true]);
    expect(fill.spans[at].end - fill.spans[at].start).toBeLessThan(end - start + 1);
  }
});

test('sums streams of unlike length, one of them moved', async () => {
  const format = { sampleRate: 100, channels: 1 };
  const pcm = (...values) =>
    Readable.from([...Buffer.from(Int16Array.from(values).buffer)].map((byte) => Buffer.of(byte)));
  const late = pcm(10, 20, 30).pipe(
    new Retimer(format, { rate: 1, stretches: [{ startSeconds: 0, offsetSeconds: 0.02 }] }),
  );
  const sum = await buffer(mixPcm([pcm(100, 200, 300), late], { ...format, gainsDb: [-20, 0] }));
  expect([...new Int16Array(new Uint8Array(sum).buffer)]).toEqual([10, 20, 40, 20, 30]);
});
