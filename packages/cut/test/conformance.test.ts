import { expect, test } from 'vitest';
import { conformanceFaults, expectConforming, traceHeaders } from '../../../test/support/conformance.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { x265 } from '../../../test/support/hevc.js';
import { removeOnRoute } from '../../../test/support/routes.js';

const path = scratchFolder();
const VBV = 'vbv-maxrate=200:vbv-bufsize=200';
const x264 = (parameters) => ['-c:v', 'libx264', '-x264-params', `keyint=40:scenecut=0:${parameters}`];
const keep = [
  { start: 0.2, end: 1.32 },
  { start: 1.8, end: 3.6 },
  { start: 3.88, end: 5 },
];

async function cut(name, videoArgs) {
  const [input, output] = [path(`${name}.mp4`), path(`${name}-cut.mp4`)];
  await ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=128x72:r=25:d=5', ...videoArgs, input]);
  const result = await removeOnRoute('copy', { input, output, cutList: { version: 1, keep } });
  expect(result.encodedFrames).toBeGreaterThan(0);
  expect(result.copiedFrames).toBeGreaterThan(30);
  return output;
}

const titled = ({ packets }, title) => packets.flatMap(({ headers }) => headers.filter((h) => h.title === title));

test.each([
  ['H.264 in open GOPs', x264(`${VBV}:nal-hrd=vbr:pic-struct=1:open-gop=1`)],
  ['H.264 at a constant rate', x264(`${VBV}:bitrate=200:nal-hrd=cbr:bframes=0`)],
  ['HEVC', x265(`${VBV}:hrd=1`)],
])('every picture of %s has the timing messages that its SPS demands', async (name, videoArgs) => {
  const trace = await expectConforming(await cut(name, videoArgs));
  expect(titled(trace, 'Picture Timing')).toHaveLength(101);

  titled(trace, 'Picture Timing')[100].title = 'Lost';
  titled(trace, 'Buffering Period')[0].title = 'Lost';
  expect(conformanceFaults(trace)).toEqual([
    'picture 0: it has 0 buffering period messages',
    'picture 100: it has 0 picture timing messages',
  ]);
});

test('CAVLC is copied after stand-ins with no empty list modification', async () => {
  const output = await cut('cavlc', x264('cabac=0'));
  const trace = await traceHeaders(output);
  expect(conformanceFaults(trace)).toEqual([]);

  const { list } = titled(trace, 'Slice Header').find((slice) => slice.ref_pic_list_modification_flag_l0);
  list.find(([name]) => name.startsWith('modification_of_pic_nums_idc'))[1] = 3;
  expect(conformanceFaults(trace)[0]).toContain('starts with idc 3');
});
