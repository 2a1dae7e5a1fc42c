import { Readable, Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NutDemuxer, NutError, NutMuxer } from '../src/index.js';
import { SeekIndex } from '../src/mux/seek-index.js';
import { audio, demux, header, mux, packet, video } from './fixtures.js';

const packets = Array.from({ length: 10 }, (_, i) => packet(0, i + 1, 100));
const file = await mux([header(video()), ...packets]);
const payloadOffset = (index) => file.indexOf(packets[index].data);

test('any packets survive a round trip, however the bytes are chunked', async () => {
  const pts = fc.oneof(
    fc.nat(20000),
    fc.maxSafeNat(),
    fc.nat(20000).map((n) => 2 ** 53 - n),
  );
  const anyPacket = fc.tuple(fc.nat(1), pts, fc.nat(300), fc.boolean()).map((args) => packet(...args));
  const streams = header(video({ num: 1, den: 705_600_000 }, { decodeDelay: 2 }), audio());
  await fc.assert(
    fc.asyncProperty(fc.array(anyPacket, { maxLength: 30 }), fc.integer({ min: 1, max: 500 }), async (given, size) => {
      const [first, ...rest] = await demux(await mux([streams, ...given]), size);
      expect(first).toMatchObject(streams);
      expect(rest).toEqual(given);
    }),
    { seed: 1, numRuns: 60 },
  );
});

test('changed or cut bytes give items or a NutError, and nothing else', async () => {
  const edits = fc.array(fc.tuple(fc.nat(file.length - 1), fc.nat(255)), { maxLength: 3 });
  await fc.assert(
    fc.asyncProperty(edits, fc.nat(file.length), async (changes, cut) => {
      const bytes = Buffer.from(file);
      for (const [position, value] of changes) bytes[position] = value;
      await demux(bytes.subarray(0, file.length - cut), 97).then(
        (items) => expect(items[0].kind).toBe('header'),
        (error) => expect(error).toBeInstanceOf(NutError),
      );
    }),
    { seed: 1, numRuns: 400 },
  );
});

test.each([
  ['NUT_EMPTY', Buffer.alloc(0), 0],
  ['NUT_NOT_NUT', Buffer.from('RIFF'), 0],
  ['NUT_TRUNCATED', file.subarray(0, 25), 25],
  ['NUT_TRUNCATED', file.subarray(0, 40), 25],
  ['NUT_CHECKSUM', Buffer.from(file).fill(9, 36, 37), 25],
])('bad input gives %s with its offset', async (code, bytes, offset) => {
  await expect(demux(bytes)).rejects.toMatchObject({ code, offset });
});

test('a packet over the limit is refused before its bytes arrive', async () => {
  const bytes = await mux([header(video()), packet(0, 0, 5000)]);
  await expect(demux(bytes.subarray(0, 500), 500, { maxPacketBytes: 4999 })).rejects.toMatchObject({
    code: 'NUT_TOO_LARGE',
  });
});

const consumers = {
  'a slow loop': (take) => async (items) => {
    for await (const item of items) await take(item);
  },
  'a slow Writable': (take) =>
    new Writable({ objectMode: true, highWaterMark: 1, write: (item, _, done) => take(item).then(() => done()) }),
};
const eighthFrame = payloadOffset(6) + 100;
for (const [name, consumer] of Object.entries(consumers)) {
  test.each([
    ['NUT_TRUNCATED', file.subarray(0, payloadOffset(7) + 50)],
    ['NUT_MALFORMED', Buffer.from(file).fill(0, eighthFrame, eighthFrame + 1)],
  ])(`${name} gets every packet before %s`, async (code, bytes) => {
    const seen = [];
    const take = async (item) => seen.push(await nextTurn(item));
    await expect(pipeline(Readable.from([bytes]), new NutDemuxer(), consumer(take))).rejects.toMatchObject({
      code,
      offset: eighthFrame,
    });
    expect(seen.slice(1)).toEqual(packets.slice(0, 7));
  });
}

test('a payload that one chunk holds is a view of it', async () => {
  const [, { data }] = await demux(file);
  expect(data.buffer).toBe(file.buffer);
  expect(data.byteOffset).toBe(file.byteOffset + payloadOffset(0));
});

test('the muxer passes a large payload on as it is', async () => {
  const large = packet(0, 0, 100_000);
  const chunks = [];
  await pipeline(
    [header(video()), large],
    new NutMuxer().on('data', (chunk) => chunks.push(chunk)),
  );
  expect(chunks.includes(large.data)).toBe(true);
});

test('each packet comes through muxer and demuxer before the next is written', async () => {
  const muxer = new NutMuxer();
  const seen = [];
  muxer.pipe(new NutDemuxer()).on('data', (item) => seen.push(item));
  muxer.write(header(video()));
  for (const each of packets) {
    muxer.write(each);
    await nextTurn();
    expect(seen.at(-1)).toEqual(each);
  }
});

test('an unread muxer holds back a source that trickles', async () => {
  const muxer = new NutMuxer();
  muxer.write(header(video()));
  let written = 0;
  while (written < 1000 && muxer.write(packet(0, written++, 1000))) await nextTurn();
  expect(written * 1000).toBeLessThan(2 * muxer.readableHighWaterMark);
});

test('the index stops growing', () => {
  const index = new SeekIndex();
  for (let i = 1; i <= 500_000; i++) {
    index.addSyncpoint(i * 32768);
    index.addFrame({ streamIndex: 0, pts: i, keyframe: true });
  }
  expect(index.encode(1, 0n).length).toBeLessThan(4096 * 8);
});

test.each([-1, 0.5, Number.NaN, 2 ** 53 + 2, '1'])('the muxer refuses a pts of %j', async (pts) => {
  await expect(mux([header(video()), { ...packet(0, 0), pts }])).rejects.toMatchObject({ code: 'NUT_INVALID_PTS' });
});

test.each([
  ['no items', [], 'NUT_EMPTY'],
  ['a packet first', [packet(0, 0)], 'NUT_INVALID_HEADER'],
  ['no streams', [header()], 'NUT_INVALID_HEADER'],
  ['a zero time base', [header(video({ num: 0, den: 1 }))], 'NUT_INVALID_HEADER'],
  ['a fourcc of three bytes', [header(video(undefined, { fourcc: 'VP9' }))], 'NUT_INVALID_HEADER'],
  ['a second header', [header(video()), header(video())], 'NUT_INVALID_PACKET'],
  ['an unknown stream', [header(video()), packet(1, 0)], 'NUT_INVALID_PACKET'],
])('the muxer refuses %s', async (_, items, code) => {
  await expect(mux(items)).rejects.toMatchObject({ code });
});

test('the muxer warns of a tag that it cuts', async () => {
  const warnings = [];
  const muxer = new NutMuxer().on('warning', ({ code }) => warnings.push(code));
  await muxer.end({ ...header(video()), metadata: { fits: 'a'.repeat(1023), long: 'a'.repeat(1024) } }).toArray();
  expect(warnings).toEqual(['NUT_TAG_TOO_LONG']);
});

const frame = { ...packet(0, 0), data: Buffer.from(Array.from({ length: 300_000 }, (_, i) => i % 251)) };
const frameFile = await mux([header(video()), frame]);

test('a large payload that nobody reads reaches the output as views of the input', async () => {
  const chunks = [];
  await pipeline(
    await demux(frameFile),
    new NutMuxer().on('data', (chunk) => chunks.push(chunk)),
  );
  const views = chunks.filter(({ buffer }) => buffer === frameFile.buffer);
  expect(Buffer.concat(views).equals(frame.data)).toBe(true);
  expect(Buffer.concat(chunks).equals(frameFile)).toBe(true);
});

test.each([100, 65536])('a large payload in chunks of %d bytes can be read, changed and replaced', async (size) => {
  const [first, changed] = await demux(frameFile, size);
  const [, replaced] = await demux(frameFile, size);
  expect({ ...changed }.data.equals(frame.data)).toBe(true);
  changed.data.fill(1);
  replaced.data = Buffer.from('new');
  const [, one, two] = await demux(await mux([first, changed, replaced]));
  expect(one.data.equals(Buffer.alloc(300_000, 1))).toBe(true);
  expect(two.data.toString()).toBe('new');
});
