import { Readable } from 'node:stream';
import { ProgressParser } from '@hushcut/progress';
import { expect, test } from 'vitest';

const parse = (chunks) => Readable.from(chunks).pipe(new ProgressParser()).toArray();

const REPORT = `frame=90
fps=29.50
stream_0_0_q=28.0
stream_0_0_psnr_y=41.25
stream_0_0_psnr_u=inf
stream_0_0_psnr_v=43.00
stream_0_0_psnr_all=42.00
stream_1_2_q=-1.0
bitrate= 128.5kbits/s
total_size=48187
out_time_us=3000000
out_time_ms=3000000
out_time=00:00:03.000000
dup_frames=1
drop_frames=2
speed=1.2e+03x
progress=continue
`;
const UPDATE = {
  frame: 90,
  framesPerSecond: 29.5,
  streams: [
    { fileIndex: 0, streamIndex: 0, quantizer: 28, psnrDb: { y: 41.25, u: Infinity, v: 43, all: 42 } },
    { fileIndex: 1, streamIndex: 2, quantizer: -1 },
  ],
  bitrateKbps: 128.5,
  totalSizeBytes: 48187,
  outTimeSeconds: 3,
  duplicatedFrames: 1,
  droppedFrames: 2,
  speed: 1200,
  state: 'continue',
};

test.each(['\n', '\r\n'])('reads every key wherever the text is split, with %j line ends', async (lineEnd) => {
  const text = `${REPORT}progress=end`.replaceAll('\n', lineEnd);
  const splits = [[...text], ...[...text].map((_, at) => [text.slice(0, at), text.slice(at)])];
  for (const chunks of splits) expect(await parse(chunks)).toStrictEqual([UPDATE, { state: 'end' }]);
});

test.each(['N/A', 'nan', '', '1e999'])('leaves out a field given as %j', async (value) => {
  expect(await parse([REPORT.replace(/^(?!progress)(\w+)=.*/gm, `$1=${value}`)])).toStrictEqual([
    { state: 'continue' },
  ]);
});

test.each([
  ['out_time_ms=1500000', 1.5],
  ['out_time=101:02:03.500000', 363723.5],
  ['out_time=-00:00:00.023220', -0.02322],
  ['out_time_ms=-23220\nout_time=00:00:00.-23220', -0.02322],
  ['out_time_us=-9223372036854775807\nout_time=-2562047788:00:54.775807', undefined],
])('reads %j as %s seconds', async (lines, seconds) => {
  const [update] = await parse([`${lines}\nprogress=continue\n`]);
  expect(update.outTimeSeconds).toBe(seconds);
});

test('skips junk, unknown keys and a report that is cut off', async () => {
  const junk = [Buffer.of(0xff, 0, 10), 'constructor=1\n__proto__=1\nnew_key=3\nprogress=soon\n[mp4] a warning\n'];
  expect(await parse([...junk, REPORT, 'frame=91\nprogress=con'])).toStrictEqual([UPDATE]);
});

test('drops all of a line too long to be progress', async () => {
  const line = [`frame=1${' '.repeat(2000)}`, 'progress=end', '\n'];
  expect(await parse([...line, 'progress=continue\n'])).toStrictEqual([{ state: 'continue' }]);
});

test('holds no more than 1,024 streams of a report', async () => {
  const lines = Array.from({ length: 2000 }, (_, index) => `stream_0_${index}_q=1.0\n`);
  const [update] = await parse([...lines, 'progress=end\n']);
  expect(update.streams).toHaveLength(1024);
});
