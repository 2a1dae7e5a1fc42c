import { Readable } from 'node:stream';
import { toFlicks } from '@hushcut/timeline';
import { describe, expect, test } from 'vitest';
import { Cutter } from '../src/index.js';

const FRAME = toFlicks(1 / 25);
const VIDEO = { type: 'video', fourcc: 'VP90', timeBase: { num: 1, den: toFlicks(1) }, width: 2, height: 2 };
const TRACK = { codec: 'vp9', frameRate: { num: 25, den: 1 } };
const MIB = 2 ** 20;
/** Frame n is the mebibyte that starts at byte n of this. */
const BYTES = Buffer.alloc(MIB + 256);
const range = (from, to) => Array.from({ length: to - from }, (_, i) => from + i);
const numberOf = ({ data }) => data.byteOffset - BYTES.byteOffset;

/** 250 frames with keyframes at 0 and 200. `spans` are [end frame, speed]. Notes how much had been read at each item. */
async function cut(mode, spans) {
  const cutter = new Cutter({ videoTracks: [TRACK], mode });
  const items = [];
  let read = 0;
  cutter.on('data', (item) => items.push({ ...item, read }));
  async function* input() {
    yield { kind: 'header', streams: [VIDEO] };
    for (const [end, speed] of spans) yield { kind: 'decision', untilFlicks: end * FRAME, speed };
    for (; read < 250; read++) {
      const data = BYTES.subarray(read, read + MIB);
      yield { kind: 'packet', streamIndex: 0, pts: read * FRAME, keyframe: read % 200 === 0, data };
      await new Promise(setImmediate);
    }
  }
  await new Promise((resolve, reject) => Readable.from(input()).pipe(cutter).on('end', resolve).on('error', reject));
  const fed = items.flatMap((item) => (item.packets ?? []).map((packet) => ({ ...packet, read: item.read })));
  const packets = items.filter(({ kind }) => kind === 'packet');
  return mode === 'copy' ? { items, fed, copied: packets } : { items, fed: packets, copied: [] };
}

describe.each(['copy', 'encode'])('a group of 200 MiB in %s mode', (mode) => {
  test.each([
    [
      'a pause inside it',
      [
        [10, 1],
        [150, 0],
        [250, 1],
      ],
      [...range(0, 10), ...range(150, 250)],
    ],
    [
      'a pause late in it',
      [
        [120, 1],
        [150, 0],
        [250, 1],
      ],
      [...range(0, 120), ...range(150, 250)],
    ],
    [
      'none of it kept',
      [
        [210, 0],
        [250, 1],
      ],
      range(210, 250),
    ],
    [
      'only its start kept',
      [
        [10, 1],
        [200, 0],
        [250, 1],
      ],
      [...range(0, 10), ...range(200, 250)],
    ],
  ])('with %s shows each kept frame once, and holds no more than 48 MiB', async (_, spans, kept) => {
    const { items, fed, copied } = await cut(mode, spans);
    const shown = [...copied, ...fed.filter(({ pts }) => pts % 2 === 0)].map(numberOf);
    expect(shown.sort((a, b) => a - b)).toEqual(kept);
    expect(items[0].kind).toBe('header');
    expect(Math.max(...fed.map((packet) => packet.read - numberOf(packet)))).toBeLessThanOrEqual(48 + 3);
    for (const [index, packet] of fed.entries()) {
      // A decoder starts at a keyframe and misses nothing after it.
      if (!packet.keyframe) expect(numberOf(fed[index - 1])).toBe(numberOf(packet) - 1);
      if (index > 0) expect(packet.pts).toBeGreaterThan(fed[index - 1].pts);
    }
    if (mode === 'copy') expect(items.findLast(({ kind }) => kind.startsWith('seam')).kind).toBe('seam-end');
  });
});
