import fc from 'fast-check';
import { expect, test } from 'vitest';
import { NutError } from '../src/index.js';
import { demuxWithEvents, header, mux, packet, SYNCPOINT, video } from './fixtures.js';

// A syncpoint precedes every third frame, which is a keyframe.
const packets = Array.from({ length: 12 }, (_, i) => packet(0, i + 1, 20, i % 3 === 0));
const file = await mux([header(video()), ...packets]);
const frameEnd = (index) => file.indexOf(packets[index].data) + 20;
const withByte = (bytes, offset, value) => Buffer.from(bytes).fill(value, offset, offset + 1);
const resume = (bytes, chunkBytes = 65536) => demuxWithEvents(bytes, chunkBytes, { resume: true, index: true });

test.each([
  ['a bad frame code', withByte(file, frameEnd(3), 0), 4, 6, 'NUT_MALFORMED'],
  ['a bad syncpoint', withByte(file, frameEnd(2) + 9, 99), 3, 6, 'NUT_CHECKSUM'],
  ['a cut', file.subarray(0, frameEnd(7) - 1), 7, 12, 'NUT_TRUNCATED'],
])('resumes after %s, and reports the bytes skipped', async (_, bytes, firstLost, firstKept, code) => {
  const offset = frameEnd(firstLost - 1);
  const byteCount = Math.min(bytes.length, frameEnd(firstKept - 1)) - offset;
  for (const chunkBytes of [1, 5, 65536]) {
    const { items, skip } = await resume(bytes, chunkBytes);
    expect(items.slice(1)).toEqual(packets.toSpliced(firstLost, firstKept - firstLost));
    expect(skip).toMatchObject([{ offset, byteCount, error: { code } }]);
  }
});

test('resumes at repeated headers when the first are damaged', async () => {
  const bytes = await mux([header(video()), packet(0, 0, 2 ** 23), packets[0]]);
  const { items, skip } = await resume(withByte(bytes, 36, 9));
  expect(items).toMatchObject([header(video()), packets[0]]);
  expect(skip).toMatchObject([{ offset: 25, error: { code: 'NUT_CHECKSUM' } }]);
});

test('input with no headers at all still fails', async () => {
  await expect(resume(Buffer.concat([Buffer.from('RIFF'), SYNCPOINT]))).rejects.toMatchObject({ code: 'NUT_NOT_NUT' });
});

test('changed or cut bytes give the same items, skips or NutError in any chunking', async () => {
  const values = { ratio: { num: 1, den: 2 }, Cover: { type: 'PNG', data: Buffer.alloc(3) } };
  const rich = await mux([{ ...header(video()), version: 4 }, ...packets.map((each) => ({ ...each, values }))]);
  const edits = fc.array(fc.tuple(fc.nat(rich.length - 1), fc.oneof(fc.nat(255), fc.constant(0x4e))), { maxLength: 6 });
  const outcome = (bytes, chunkBytes) =>
    resume(bytes, chunkBytes).catch((error) => {
      expect(error).toBeInstanceOf(NutError);
      return error.message;
    });
  await fc.assert(
    fc.asyncProperty(edits, fc.nat(rich.length), fc.integer({ min: 1, max: 40 }), async (changes, cut, chunkBytes) => {
      const bytes = Buffer.from(rich).subarray(0, rich.length - cut);
      for (const [position, value] of changes) bytes[position] = value;
      expect(await outcome(bytes, chunkBytes)).toEqual(await outcome(bytes, 65536));
    }),
    { seed: 1, numRuns: 300 },
  );
});
