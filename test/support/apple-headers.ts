import { BitWriter, fromRbsp, toRbsp } from '../../packages/cut/src/codecs/bits.js';
import { activeSets, readSlice } from '../../packages/cut/src/codecs/hevc/slice.js';
import { ffmpeg } from './ffmpeg.js';
import { editH264 as editUnits } from './h264-cut.js';

const [TRAIL_N, RASL_N, VPS, SPS] = [0, 8, 32, 33];
const typeOf = (unit) => unit[0] >> 1;
const bits = (writer, text) => writer.u(text.length, '', Number.parseInt(text, 2));
/** x265's sets for a P picture and the B picture after it. The SPS gives the second as a prediction from the first. */
const LISTED = ['-4,-6,-8,-10', '-2,-4,-8,2'];

function editSps(unit, setsBit) {
  const bytes = toRbsp(unit);
  const writer = new BitWriter().copy({ bytes, fromBit: 0, toBit: setsBit }).ue('num_short_term_ref_pic_sets', 2);
  writer.ue('num_negative_pics', 4).ue('num_positive_pics', 0);
  for (const step of [4, 2, 2, 2]) writer.ue('delta_poc_s0_minus1', step - 1).flag('used_by_curr_pic_s0_flag', true);
  writer.flag('inter_ref_pic_set_prediction_flag', true).flag('delta_rps_sign', false).ue('abs_delta_rps_minus1', 1);
  // All but the third picture are used.
  bits(writer, '110011');
  writer.flag('long_term_ref_pics_present_flag', false).flag('sps_temporal_mvp_enabled_flag', true);
  writer.copy({ bytes, fromBit: setsBit + 3, toBit: 8 * bytes.length });
  const written = writer.toBuffer();
  return fromRbsp(written.subarray(0, written.findLastIndex(Boolean) + 1));
}

function editSlice(unit, sets) {
  const active = activeSets(unit, sets);
  const { ordering, placement, afterOrdering, data } = readSlice(unit, active);
  if (!ordering) return unit;
  const { bytes, toBit } = placement;
  const setBit = toBit + active.sps.pocBits;
  const index = LISTED.indexOf(ordering.shortTerm.map(({ deltaPoc, isUsed }) => isUsed && deltaPoc).join());
  const writer = new BitWriter().copy({ bytes, fromBit: 0, toBit: setBit });
  if (index >= 0) writer.flag('short_term_ref_pic_set_sps_flag', true).u(1, 'short_term_ref_pic_set_idx', index);
  else bits(writer, '00').copy({ bytes, fromBit: setBit + 1, toBit: afterOrdering.fromBit });
  writer.flag('slice_temporal_mvp_enabled_flag', false).copy(afterOrdering).stop();
  const edited = Buffer.concat([fromRbsp(writer.toBuffer()), data]);
  if ([TRAIL_N, RASL_N].includes(typeOf(unit))) edited[0] |= 2;
  return edited;
}

/**
 * Rewrites a NUT file made with `APPLE_X265` to have what only other encoders write: temporal motion vectors that the
 * SPS allows and no slice uses, a reference type on every picture, and reference sets that the SPS lists.
 */
export async function withAppleHeaders(input, output) {
  const copy = ['-i', input, '-an', '-c', 'copy', '-frames:v', 1];
  const { log } = await ffmpeg(['-v', 'info', ...copy, '-bsf:v', 'trace_headers', '-f', 'null', '-']);
  const setsBit = Number(/(\d+) +num_short_term_ref_pic_sets/.exec(log)[1]);
  const sets = [];
  const edit = (unit) => {
    if (typeOf(unit) < VPS) return editSlice(unit, sets);
    sets.push(unit);
    return typeOf(unit) === SPS ? editSps(unit, setsBit) : unit;
  };
  await editUnits(input, output, (units) => units.map(edit));
  return output;
}
