import { Readable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { setTimeout as delay } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { Splicer } from '../src/index.js';

const frameRate = { num: 25, den: 1 };
const stream = { type: 'video', fourcc: 'H264', timeBase: { num: 1, den: 25 }, width: 2, height: 2 };
const header = { kind: 'header', streams: [stream] };
const packet = (pts) => ({ kind: 'packet', streamIndex: 0, pts, keyframe: false, data: Buffer.of(0, 0, 1, 1, 9) });
const seam = (...shownPts) => [
  { kind: 'seam', streamIndex: 0, packets: shownPts.map(packet), frames: shownPts.map((pts) => ({ slot: pts, pts })) },
  { kind: 'seam-end', streamIndex: 0 },
];

const splice = (items, encodeSeam) =>
  Readable.from([header, ...items])
    .pipe(new Splicer({ videoTracks: [{ codec: 'h264', frameRate }], seamStreams: [], encodeSeam, concurrency: 2 }))
    .toArray();

test('seams run a few at once, and their frames come out in order whichever ends first', async () => {
  let started = 0;
  let running = 0;
  let most = 0;
  const items = [...seam(0, 1), packet(2), ...seam(3), packet(4), ...seam(5, 6), packet(7), ...seam(8)];
  const output = await splice(items, async function* ({ input }) {
    const waitMs = started++ === 0 ? 50 : 0;
    most = Math.max(most, ++running);
    const packets = (await Readable.from(input).toArray()).slice(1);
    await delay(waitMs);
    running--;
    yield* [header, ...packets.map((_, index) => packet(100 + index))];
  });
  expect(output.slice(1).map(({ pts }) => pts)).toEqual([0, 1, 2, 3, 4, 5, 6, 7, 8]);
  expect(most).toBe(2);
});

test('an encoder that holds a frame back is ended once it has no GOP coming and the output has fallen behind', async () => {
  const videoTracks = [{ codec: 'vp9', frameRate, seams: { sharesEncoder: true } }];
  const sourceQuality = { bitsPerPixel: 1, keyframeBitsPerPixel: 1 };
  const gop = (pts) => [
    { kind: 'seam', streamIndex: 0, packets: [packet(pts)], frames: [{ slot: 2 * pts, pts }], sourceQuality },
    { kind: 'seam-end', streamIndex: 0, keepsEncoder: true },
  ];
  const splicer = new Splicer({
    videoTracks,
    seamStreams: [],
    async *encodeSeam({ input }) {
      await Readable.from(input).toArray();
      yield* [header, { ...packet(0), keyframe: true }];
    },
  });
  const times = [];
  splicer.on('data', ({ pts }) => times.push(pts));
  const big = { ...packet(2), data: Buffer.alloc(40 * 2 ** 20) };
  const reordered = { kind: 'header', streams: [{ ...stream, decodeDelay: 1 }] };
  for (const item of [reordered, ...gop(0), ...gop(1), big]) splicer.write(item);
  await expect.poll(() => times.slice(1)).toEqual([0]);
  await finished(splicer.end());
  expect(times.slice(1)).toEqual([0, 1, 2]);
});

test.each([1, 3])('a seam of two frames that comes back with %i is an error', async (count) => {
  const result = splice(seam(0, 1), async function* ({ input }) {
    await Readable.from(input).toArray();
    yield* [header, ...Array.from({ length: count }, (_, index) => packet(index))];
  });
  await expect(result).rejects.toMatchObject({ code: 'SEAM_MISMATCH' });
});
