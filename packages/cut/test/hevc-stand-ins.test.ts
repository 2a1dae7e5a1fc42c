import { createReadStream } from 'node:fs';
import { NutDemuxer } from '@hushcut/nut';
import { expect, test } from 'vitest';
import { APPLE_X265 } from '../../../test/support/apple.mjs';
import { withAppleHeaders } from '../../../test/support/apple-headers.js';
import { expectCleanSplice } from '../../../test/support/clean-splice.js';
import { conformanceFaults, traceHeaders } from '../../../test/support/conformance.js';
import { ffmpeg, scratchFolder } from '../../../test/support/ffmpeg.js';
import { drawStandInRecording, unitsInPackets, x265 } from '../../../test/support/hevc.js';
import { once } from '../../../test/support/once.js';
import { makeRecording } from '../../../test/support/recording.js';
import { removeOnRoute } from '../../../test/support/routes.js';
import { bitstreamFor } from '../src/codecs/registry.js';

const path = scratchFolder();
const CRA = 21;
const keeping = (...spans) => ({
  version: 1,
  keep: spans.map(([first, end]) => ({ start: first / 30, end: end / 30 })),
});
/** Frames 0 to 8 are whole mini-GOPs. Frame 42 is inside one, and in the second group. */
const ONE_CUT = keeping([0, 9], [42, 105]);

async function record(name, parameters = []) {
  const videoArgs = [...x265(APPLE_X265, ...parameters), '-vf', 'noise=alls=12:allf=t'];
  const talk = { seconds: 3.5, sound: [[0, 3.5]], width: 128, height: 72 };
  return (await makeRecording(path(name), { ...talk, videoArgs })).path;
}

const recordApple = once(async () => withAppleHeaders(await record('x265.nut'), path('apple.mov')));

test.each([
  [0, 'mov', 'mov'],
  [1, 'mp4', 'mkv'],
  [2, 'ts', 'mp4'],
  [3, 'mkv', 'ts'],
])('settings drawn from seed %i, from .%s to .%s, are copied after stand-ins', async (seed, from, to) => {
  const { path: input } = await makeRecording(path(`${seed}.${from}`), drawStandInRecording(seed));
  const output = path(`${seed}-cut.${to}`);
  const { result, isIdentical } = await expectCleanSplice(input, output, { hasStandIns: true });
  expect(result.copiedFrames).toBeGreaterThan(isIdentical.filter(Boolean).length);
  expect((await ffmpeg(['-err_detect', 'crccheck', '-i', output, '-an', '-f', 'null', '-'])).log).toBe('');
});

test("Apple's GOP is copied from the first mini-GOP whose references are kept, and on through the next CRA", async () => {
  const input = await recordApple();
  const output = path('apple-cut.mp4');
  const { result, isIdentical, numbers } = await expectCleanSplice(input, output, {
    cutList: ONE_CUT,
    hasStandIns: true,
  });
  // 48 predicts from 44 and 42.
  expect(result.encodedFrames).toBe(3);
  expect(isIdentical.slice(numbers.indexOf(64))).not.toContain(false);
  expect((await unitsInPackets(output)).filter(([first]) => first >> 1 === CRA)).toHaveLength(2);

  const exact = await removeOnRoute('copy', {
    input,
    output: path('apple-exact.mp4'),
    cutList: ONE_CUT,
    exactCopy: true,
  });
  expect(exact.encodedFrames).toBe(64 - 42);
});

test('a source with temporal motion vectors is encoded up to its next keyframe', async () => {
  const input = await record('android.mp4', ['temporal-mvp=1']);
  const result = await removeOnRoute('copy', { input, output: path('android-cut.mp4'), cutList: ONE_CUT });
  expect(result.encodedFrames).toBe(64 - 42);
});

test('stand-ins have the rows that the source crops off, as copied frames predict from them', async () => {
  const scrolling = ['-f', 'lavfi', '-i', "color=gray:s=128x320:d=3.5:r=30,noise=alls=60,crop=128:80:0:'2*n'"];
  await ffmpeg([...scrolling, ...x265(APPLE_X265), '-bsf:v', 'hevc_metadata=crop_bottom=8', path('rows.ts')]);
  await ffmpeg(['-i', path('rows.ts'), '-c', 'copy', path('rows.mp4')]);
  const [input, output] = [path('rows.mp4'), path('rows-cut.mp4')];
  const result = await removeOnRoute('copy', { input, output, cutList: keeping([42, 64]) });
  expect(result.copiedFrames).toBeGreaterThan(12);
  const graph = '[0]setpts=N/TB[a];[1]trim=start_frame=42:end_frame=64,setpts=N/TB[b];[a][b]psnr';
  const { log } = await ffmpeg(['-v', 'info', '-i', output, '-i', input, '-lavfi', graph, '-f', 'null', '-']);
  expect(Number(/PSNR .* min:(\S+)/.exec(log)[1])).toBeGreaterThan(40);
});

test('a header that ffmpeg made from Annex B, with a zero after its PPS, is known to hold that PPS', async () => {
  const [raw, input] = [path('raw.hevc'), path('padded.mp4')];
  await ffmpeg(['-f', 'lavfi', '-i', 'testsrc2=s=128x72:d=1:r=30', ...x265(APPLE_X265, 'bframes=0'), raw]);
  await ffmpeg(['-r', 30, '-i', raw, '-c', 'copy', '-tag:v', 'hvc1', input]);
  const result = await removeOnRoute('copy', { input, output: path('padded-cut.mp4'), cutList: keeping([10, 25]) });
  expect(result.encodedFrames).toBe(2);
});

test('the checker follows reference sets that the SPS lists, and those that it predicts', async () => {
  const trace = await traceHeaders(await recordApple());
  expect(conformanceFaults(trace)).toEqual([]);
  const at = trace.packets.findIndex(({ headers }) => headers.at(-1).slice_pic_order_cnt_lsb === 16);
  const slices = trace.packets.slice(at, at + 2).map(({ headers }) => headers.at(-1));
  expect(slices.map((slice) => slice.short_term_ref_pic_set_idx)).toEqual([0, 1]);
  trace.packets.splice(at, 1);
  expect(conformanceFaults(trace)[0]).toBe(`picture ${at - 1}: it uses a picture that is not held`);
});

test('pictures that the next one drops from the buffer are no lead-in, whatever their type', async () => {
  await recordApple();
  const disposables = async (name) => {
    await ffmpeg(['-i', path(name), '-an', '-c', 'copy', path(`${name}-video.nut`)]);
    const [{ streams }, ...packets] = await createReadStream(path(`${name}-video.nut`))
      .pipe(new NutDemuxer())
      .toArray();
    const bitstream = bitstreamFor('hevc', streams[0]);
    return packets
      .map((packet) => bitstream.inspect(packet))
      .flatMap(({ isDisposable }, at) => (isDisposable ? [at] : []));
  };
  const [found, marked] = await Promise.all(['apple.mov', 'x265.nut'].map(disposables));
  expect(marked).toEqual(expect.arrayContaining(found));
  expect(found.length).toBeGreaterThan(0.8 * marked.length);
});
