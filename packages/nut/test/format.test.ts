import { writeFile } from 'node:fs/promises';
import { expect, test } from 'vitest';
import { ffmpeg, ffprobe, scratchFolder } from '../../../test/support/ffmpeg.js';
import { FieldWriter } from '../src/mux/field-writer.js';
import { audio, demux, demuxWithEvents, header, mux, packet, SYNCPOINT, video } from './fixtures.js';

const scratch = scratchFolder();
const MS = { num: 1, den: 1000 };
const values = {
  count: 7,
  gain: -3,
  ratio: { num: -2, den: 3 },
  cue: { ticks: 2 ** 53, timeBase: { num: 1, den: 7 } },
  Cover: { type: 'PNG', data: Buffer.from([0, 1, 255]) },
};
const end = (streamIndex, pts) => ({ ...packet(streamIndex, pts, 0), endOfRelevance: true });

async function probe(bytes, args) {
  await writeFile(scratch('out.nut'), bytes);
  return ffprobe(scratch('out.nut'), args);
}

test("reads ffmpeg's chapters, and writes them for ffmpeg", async () => {
  const input = ';FFMETADATA1\n[CHAPTER]\nTIMEBASE=1/1000\nSTART=100\nEND=900\ntitle=Grüße\n';
  const sources = ['-f', 'lavfi', '-i', 'sine=d=1', '-f', 'ffmetadata', '-i', 'pipe:'];
  const items = await demux((await ffmpeg([...sources, '-c:a', 'pcm_u8', '-f', 'nut', '-'], { input })).stdout);
  const metadata = { title: 'Grüße' };
  expect(items[0].chapters).toEqual([{ id: 1, timeBase: MS, startTicks: 100, endTicks: 900, metadata }]);
  expect((await probe(await mux(items))).chapters).toMatchObject([
    { time_base: '1/1000', start: 100, end: 900, tags: metadata },
  ]);
});

test('typed values survive on the file, a stream and a region, and cost ffmpeg no text', async () => {
  const chapters = [{ id: -1, streamIndex: 0, timeBase: MS, startTicks: 1, endTicks: 2, values }];
  const large = { large: { type: 'PNG', data: Buffer.alloc(5000, 1) }, ...values };
  const given = { ...header(video(undefined, { values })), values: large, metadata: { title: 'A' }, chapters };
  const bytes = await mux(await demux(await mux([given, packet(0, 0)])));
  const [read] = await demux(bytes);
  expect(read).toMatchObject(given);
  expect(read.metadata).toEqual({ title: 'A', count: '7', gain: '-3', ratio: '-2/3' });
  expect((await probe(bytes)).format.tags).toEqual({ title: 'A' });
});

test("reads ffmpeg's side data, and writes it for ffmpeg", async () => {
  const args = ['-f', 'lavfi', '-i', 'sine=d=0.2', '-c:a', 'libmp3lame', '-strict', -2, '-syncpoints', 'timestamped'];
  const { stdout } = await ffmpeg([...args, '-f', 'nut', '-']);
  const show = async (bytes) =>
    (await probe(bytes, ['-show_packets'])).packets.map(({ size, side_data_list }) => [size, side_data_list]);
  const expected = await show(stdout);
  const items = await demux(stdout);
  const [, [{ skip_samples, discard_padding }]] = expected.at(-1);
  expect(items.at(-1).sideData).toEqual({ ...(skip_samples && { SkipStart: skip_samples }), SkipEnd: discard_padding });
  expect(await show(await mux(items))).toEqual(expected);
});

test("a frame's side data and values survive", async () => {
  const given = { ...packet(0, 0, 200_000), sideData: values, values: { note: 'é' } };
  const [, read] = await demux(await mux([{ ...header(video()), values, version: 4 }, given]));
  expect({ ...read, data: read.data.equals(given.data) }).toEqual({ ...given, data: true });
});

test('an end of relevance is written and indexed, and emitted on request', async () => {
  const packets = [packet(0, 1), end(0, 2), packet(1, 4800, 40_000), packet(0, 5), packet(1, 24_000, 40_000)];
  const bytes = await mux([header(video(), audio()), ...packets]);
  const { items, index } = await demuxWithEvents(bytes, 999, { endOfRelevance: true, index: true });
  expect(items.slice(1)).toEqual(packets);
  expect(index[0].seekPoints[0].map(({ pts }) => pts)).toEqual([1, 5]);
  expect((await demux(bytes)).slice(1)).toEqual(packets.toSpliced(1, 1));
  const seek = ['-show_packets', '-select_streams', 'v', '-read_intervals', '0.2%+#1'];
  expect((await probe(bytes, seek)).packets).toMatchObject([{ pts: 5 }]);
});

test("ffmpeg's index leads to its keyframes", async () => {
  const args = ['-f', 'lavfi', '-i', 'testsrc2=s=64x48:r=25:d=2', '-c:v', 'mpeg4', '-g', 10, '-f', 'nut', '-'];
  const { stdout } = await ffmpeg(args);
  const [{ maxPts, seekPoints }] = (await demuxWithEvents(stdout, 100, { index: true })).index;
  const toFrame = (ticks) => (ticks * maxPts.timeBase.num * 25) / maxPts.timeBase.den;
  expect(toFrame(maxPts.ticks)).toBe(49);
  // A keyframe is listed with the syncpoint after it, which the last one lacks.
  expect(seekPoints[0].map(({ pts }) => toFrame(pts))).toEqual([0, 10, 20, 30]);
  for (const { pts, offset } of seekPoints[0]) {
    const start = stdout.indexOf(SYNCPOINT, offset);
    expect(start - offset).toBeLessThan(16);
    const [, first] = await demux(
      Buffer.concat([stdout.subarray(0, stdout.indexOf(SYNCPOINT)), stdout.subarray(start)]),
    );
    expect(first).toMatchObject({ pts, keyframe: true });
  }
});

test.each([0, 5000])('an unknown packet of %d bytes is passed over, among headers or frames', async (size) => {
  const unknown = new FieldWriter().packet(0x4e5a010203040506n, Buffer.alloc(size, 0x4e)).take();
  const packets = [packet(0, 1), packet(0, 2)];
  const bytes = await mux([header(video()), ...packets]);
  for (const at of [25, bytes.indexOf('NS\x11'), bytes.indexOf(SYNCPOINT), bytes.indexOf(packets[0].data) + 16]) {
    const [first, ...rest] = await demux(Buffer.concat([bytes.subarray(0, at), unknown, bytes.subarray(at)]), 7);
    expect(first).toMatchObject(header(video()));
    expect(rest).toEqual(packets);
  }
});

test('the headers share one limit', async () => {
  const chapters = Array.from({ length: 100 }, (_, i) => ({ timeBase: MS, startTicks: i, endTicks: i + 1 }));
  const bytes = await mux([{ ...header(video()), chapters }]);
  await expect(demux(bytes, 99, { maxPacketBytes: 500 })).rejects.toMatchObject({ code: 'NUT_TOO_LARGE' });
});

const span = { timeBase: MS, startTicks: 1, endTicks: 2 };
test.each([
  ['a chapter that ends before it starts', { chapters: [{ ...span, endTicks: 0 }] }, [], 'HEADER'],
  ['two chapters with one id', { chapters: [span, { ...span, id: 1 }] }, [], 'HEADER'],
  ['a fractional value', { values: { gain: 0.5 } }, [], 'HEADER'],
  ['side data in version 3', {}, [{ ...packet(0, 0), sideData: { SkipStart: 1 } }], 'PACKET'],
  ['a timestamp in a new time base', { version: 4 }, [{ ...packet(0, 0), values }], 'PACKET'],
  ['an end of relevance with data', {}, [{ ...packet(0, 0), endOfRelevance: true }], 'PACKET'],
])('the muxer refuses %s', async (_, more, packets, part) => {
  await expect(mux([{ ...header(video()), ...more }, ...packets])).rejects.toMatchObject({
    code: `NUT_INVALID_${part}`,
  });
});
