import { beforeAll, expect, test } from 'vitest';
import { ffmpeg } from '../../../test/support/ffmpeg.js';
import { seededRandom } from '../../../test/support/hevc.js';
import { BitWriter, fromRbsp, toRbsp } from '../src/codecs/bits.js';
import { annexB } from '../src/codecs/nal-framing.js';
import { bitstreamFor } from '../src/codecs/registry.js';
import { CutError } from '../src/index.js';
import { hevcCodingTools, hevcHeaderSuffices, seamMisfit } from '../src/internal.js';

const FRAME_COUNT = 40;
const CHAIN =
  'log-level=error:info=0:bframes=0:ref=1:sao=0:temporal-mvp=0:log2-max-poc-lsb=16:ctu=32:min-cu-size=8:qp=20';
const streamOf = (units) => ({ type: 'video', width: 128, height: 96, extradata: annexB.join(units) });
const md5sOf = async (input) => {
  const { stdout, log } = await ffmpeg(['-f', 'hevc', '-i', '-', '-f', 'framemd5', '-'], { input });
  expect(log).toBe('');
  return stdout.toString().match(/\w{32}$/gm);
};

let vps, sps, pps, packets, md5s;
beforeAll(async () => {
  const { stdout } = await ffmpeg([
    ...['-f', 'lavfi', '-i', 'testsrc2=size=128x96', '-frames:v', FRAME_COUNT, '-pix_fmt', 'yuv420p'],
    ...['-c:v', 'libx265', '-preset', 'ultrafast', '-x265-params', CHAIN, '-f', 'hevc', '-'],
  ]);
  const units = [...annexB.split(stdout)];
  [vps, sps, pps] = units;
  const slices = units.filter(([first]) => first >> 1 < 32);
  packets = slices.map((slice, index) => ({ keyframe: index === 0, data: annexB.join([slice]) }));
  md5s = await md5sOf(stdout);
});

/** An SPS with the tools of `CHAIN`, and with what other encoders than x265 write. */
function foreignSps({ id = 0, hasLists = false, hasSets = false, longTermCount = -1, hasPcm = false }) {
  const writer = new BitWriter().copy({ bytes: toRbsp(sps), fromBit: 0, toBit: 120 });
  const ues = (...values) => values.map((value) => writer.ue('', value));
  const bits = (text) => writer.u(text.length, '', Number.parseInt(text, 2));
  ues(id, 1, 128, 96);
  bits('0');
  // 8 bits, and order counts of 4, which wrap twice in the chain.
  ues(0, 0, 0);
  bits('1');
  ues(1, 0, 0, 0, 2, 0, 3, 0, 0);
  bits(hasLists ? '11' : '0');
  for (let list = 0; hasLists && list < 20; list++) {
    bits('1');
    if (list >= 12) writer.se('scaling_list_dc_coef_minus8', 20);
    for (let i = 0; i < (list < 6 ? 16 : 64); i++) writer.se('scaling_list_delta_coef', 1);
  }
  // No AMP, but SAO.
  bits(hasPcm ? '01101110111110' : '010');
  ues(hasSets ? 2 : 0);
  if (hasSets) {
    ues(1, 0, 2);
    // The second set is predicted from the first, and keeps one picture.
    bits('1111100');
  }
  bits(longTermCount < 0 ? '0' : '1');
  if (longTermCount >= 0) ues(longTermCount);
  for (let i = 0; i < longTermCount; i++) bits('00111');
  // Temporal MVP and strong intra smoothing; no VUI or extension.
  bits('1100');
  return fromRbsp(writer.stop().toBuffer());
}

test.each([
  ['short order counts, SAO and temporal MVP', {}],
  ['another id and explicit scaling lists', { id: 3, hasLists: true }],
  ['listed reference sets and long-term pictures', { hasSets: true, longTermCount: 2 }],
  ['long-term pictures but none listed', { longTermCount: 0 }],
])('a seam decodes to the same pixels under an SPS with %s', async (_name, traits) => {
  const rules = bitstreamFor('hevc', streamOf([vps, foreignSps(traits)])).fittedSeams;
  const seam = streamOf([vps, sps, pps]);
  expect(md5s).toHaveLength(FRAME_COUNT);
  expect(await md5sOf(Buffer.concat(packets.map((packet) => rules.adopt(packet, seam))))).toEqual(md5s);
});

test('an SPS with PCM is not shared, and the reason names the field', () => {
  const source = streamOf([vps, foreignSps({ hasPcm: true })]);
  expect(seamMisfit('hevc', source, streamOf([vps, sps, pps]), packets[0])).toContain('pcm_enabled_flag = 1');
});

test('mutated headers give a result or a typed error', () => {
  const random = seededRandom(1);
  const outcomes = new Set();
  for (let round = 0; round < 1000; round++) {
    const target = foreignSps({ hasLists: round % 4 === 0, hasSets: true, longTermCount: 2 });
    const parts = [target, pps, sps, pps, packets[round % 2].data].map((part) => Buffer.from(part));
    const index = Math.floor(random() * parts.length);
    for (let left = 1 + (round % 3); left > 0; left--) {
      parts[index][Math.floor(random() * Math.min(parts[index].length, 48))] ^= 1 << Math.floor(random() * 8);
    }
    if (round % 7 === 0) parts[index] = parts[index].subarray(0, random() * 30);
    const [source, seam] = [streamOf([vps, parts[0], parts[1]]), streamOf([vps, parts[2], parts[3]])];
    const packet = { keyframe: round % 2 === 0, data: parts[4] };
    hevcCodingTools(source);
    hevcHeaderSuffices(source, packet);
    outcomes.add(typeof seamMisfit('hevc', source, seam, packet));
    try {
      const bitstream = bitstreamFor('hevc', source, { setsInHeaderOnly: true });
      bitstream.inspect(packet);
      bitstream.quantiserOf(packet.data);
    } catch (error) {
      expect(error).toBeInstanceOf(CutError);
    }
  }
  expect(outcomes).toEqual(new Set(['string', 'undefined']));
});
