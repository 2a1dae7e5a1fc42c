import { createReadStream } from 'node:fs';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { NutDemuxer } from '@hushcut/nut';
import { toFlicks } from '@hushcut/timeline';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { FPS, range, recordX264 } from '../../../test/support/h264-cut.js';
import { once } from '../../../test/support/once.js';
import { Aligner, CutError, Cutter, Splicer } from '../src/index.js';
import { seamMisfit } from '../src/internal.js';

const path = scratchFolder();
const FRAME = toFlicks(1 / FPS);
const SPANS = [
  [3, 22],
  [27, 50],
];
const FITTED = { sharesHeader: true, sharesEncoder: true, usesStandIns: true };

/** An x264 stream, with start codes or, by way of MP4, with lengths. */
async function read(name, settings, spans = SPANS) {
  await recordX264(path(name), settings, spans, { audio: [], width: 64, height: 32 });
  const file = name.endsWith('.nut') ? path(name) : path(`${name}.nut`);
  if (file !== path(name)) await ffmpeg(['-i', path(name), '-c', 'copy', file]);
  const [header, ...packets] = await createReadStream(file).pipe(new NutDemuxer()).toArray();
  const [{ pts: firstPts }] = packets;
  return { stream: header.streams[0], packets: packets.map((packet) => ({ ...packet, pts: packet.pts - firstPts })) };
}

const readSeam = once(() => read('seam.nut', { bframes: 0, ref: 1, weightp: 0, cabac: 0, keyint: 'infinite' }));

/** Cuts and splices. The encoder answers with canned pictures, which is enough as nothing decodes them. */
async function cut({ stream, packets }, spans, seams) {
  const seam = await readSeam();
  const runs = [];
  async function* encodeSeam({ input }) {
    const fed = (await Readable.from(input).toArray()).slice(1);
    runs.push(fed);
    const slots = fed.flatMap(({ pts }) => (pts % 2 ? [] : [Math.round(pts / FRAME)])).sort((a, b) => a - b);
    yield { kind: 'header', streams: [{ ...seam.stream, timeBase: { num: 1, den: FPS } }] };
    for (const [at, pts] of slots.entries()) {
      yield { ...seam.packets[(seams.sharesEncoder ? pts % 2 : at) === 0 ? 0 : 1], pts };
    }
  }
  const videoTracks = [{ codec: 'h264', frameRate: { num: FPS, den: 1 }, seams }];
  const decisions = [...spans.flat(), Infinity].map((end, at) => ({
    kind: 'decision',
    untilFlicks: end * FRAME,
    speed: at % 2,
  }));
  async function* withDecisions(items) {
    for await (const item of items) yield* item.kind === 'header' ? [item, ...decisions] : [item];
  }
  const cutter = new Cutter({ videoTracks, mode: 'copy' });
  const output = await pipeline(
    Readable.from([{ kind: 'header', streams: [stream] }, ...packets]),
    new Aligner({ videoTracks }),
    withDecisions,
    cutter,
    new Splicer({ videoTracks, seamStreams: [seam.stream], encodeSeam }),
    (items) => items.toArray(),
  );
  return { output: output.slice(1), runs, cutter };
}

test('30 cuts in one GOP send each packet to one encoder, once', async () => {
  const spans = range(0, 30).map((at) => [10 * at + 4, 10 * at + 10]);
  const source = await read('one-key.nut', { bframes: 0, ref: 1, weightp: 0, keyint: 'infinite' }, spans);
  const { runs, output, cutter } = await cut(source, spans, FITTED);
  expect(output).toHaveLength(180);
  expect(cutter.encodedFrames).toBe(30);
  expect(runs).toHaveLength(1);
  const slices = (packets) => packets.map(({ data }) => data.subarray(-16).toString('hex'));
  expect(slices(runs[0])).toEqual(slices(source.packets.slice(0, 295)));
});

describe.each([
  ['pyramid.mp4', { bframes: 3, 'b-adapt': 0, ref: 3, weightp: 2, cqm: 'jvt', 'open-gop': 1, keyint: 16 }],
  ['cavlc.nut', { bframes: 0, cabac: 0, slices: 2, ref: 2, keyint: 30, 'repeat-headers': 1 }],
])('mutated headers of %s', (name, settings) => {
  const readSource = once(() => read(name, settings));
  const change = fc.record({
    // -1 is the stream's header, which holds the SPS and PPS.
    packet: fc.oneof(fc.constant(-1), fc.constantFrom(0, 30), fc.nat(54)),
    byte: fc.oneof(fc.nat(11), fc.nat(63)),
    kind: fc.constantFrom('flip', 'flip', 'flip', 'zeros', 'ones', 'truncate'),
    bit: fc.nat(7),
  });

  function mutate(bytes, { byte, kind, bit }) {
    const data = Buffer.from(bytes);
    const at = byte % Math.max(1, data.length);
    if (kind === 'truncate') return data.subarray(0, at);
    if (kind === 'flip') data[at] ^= 1 << bit;
    else data.fill(kind === 'ones' ? 255 : 0, at, Math.min(data.length, at + bit + 1));
    return data;
  }

  test.each([
    ['the source', FITTED],
    ['their own', {}],
  ])('give every frame or a CutError, with seams under the SPS of %s', async (_, style) => {
    const [source, seam] = [await readSource(), await readSeam()];
    const outcomes = { cut: 0, refused: 0 };
    const property = fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
      const mutated = (data, index) => changes.filter(({ packet }) => packet === index).reduce(mutate, data);
      const stream = { ...source.stream, extradata: mutated(source.stream.extradata, -1) };
      const packets = source.packets.map((packet, index) => ({ ...packet, data: mutated(packet.data, index) }));
      // This tells whether seams fit, so it has no reason to throw.
      seamMisfit('h264', stream, seam.stream, seam.packets[0]);
      const result = await cut({ stream, packets }, SPANS, style).catch((error) => {
        if (!(error instanceof CutError)) throw error;
      });
      outcomes[result ? 'cut' : 'refused']++;
      if (result) expect(result.output).toHaveLength(42);
    });
    await fc.assert(property, { seed: 14, numRuns: 150 });
    expect(Math.min(outcomes.cut, outcomes.refused)).toBeGreaterThan(2);
  });
});
