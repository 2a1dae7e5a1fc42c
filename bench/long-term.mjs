// Gives an x264 stream long-term references, which no encoder in ffmpeg makes. It shares no code with hushcut, so the
// tests use it too. The stream must be 8-bit 4:2:0, with no B-frames, weights or scaling lists.

const [SLICE, IDR_SLICE, SPS, PPS] = [1, 5, 7, 8];
const HIGH_PROFILE = 100;

const ue = (value) => (value + 1).toString(2).padStart(2 * (value + 1).toString(2).length - 1, '0');

function toBits(unit) {
  const rbsp = Buffer.from(unit.toString('latin1').replaceAll('\0\0\x03', '\0\0'), 'latin1');
  return Array.from(rbsp, (byte) => byte.toString(2).padStart(8, '0')).join('');
}

function toUnit(bits) {
  const bytes = [];
  for (let at = 0; at < bits.length; at += 8) {
    const byte = Number.parseInt(bits.slice(at, at + 8).padEnd(8, '0'), 2);
    if (byte <= 3 && bytes.at(-1) === 0 && bytes.at(-2) === 0) bytes.push(3);
    bytes.push(byte);
  }
  return Buffer.from(bytes);
}

/** A signed field is as long as an unsigned one, so `ue` also passes over those. */
class Fields {
  at = 8;

  constructor(unit) {
    this.bits = toBits(unit);
  }

  u(count) {
    this.at += count;
    return Number.parseInt(this.bits.slice(this.at - count, this.at), 2);
  }

  ue() {
    return this.u(2 * (this.bits.indexOf('1', this.at) - this.at) + 1) - 1;
  }
}

function readFrameNumBits(fields) {
  const profile = fields.u(24) >> 16;
  fields.ue(); // seq_parameter_set_id
  if (profile === HIGH_PROFILE && fields.u(7) !== 0b0101100) throw new Error('The stream is not plain 8-bit 4:2:0.');
  const frameNumBits = fields.ue() + 4;
  if (fields.ue() !== 2) throw new Error('The stream may have B-frames.');
  return frameNumBits;
}

function readPictureSet(fields) {
  fields.ue(); // pic_parameter_set_id
  fields.ue(); // seq_parameter_set_id
  const isCabac = fields.u(2) >> 1 === 1;
  fields.ue(); // num_slice_groups_minus1
  return { isCabac, listLength: fields.ue() + 1 };
}

function rewriteSlice(fields, isIdr, { frameNumBits, isCabac, listLength }, { list = [], marking = [] }) {
  const isPredicted = fields.ue() % 5 === 0;
  fields.ue(); // pic_parameter_set_id
  fields.u(frameNumBits);
  if (isIdr) fields.ue(); // idr_pic_id
  const length = isPredicted && fields.u(1) ? fields.ue() + 1 : listLength;
  const start = fields.bits.slice(0, fields.at);
  if (fields.u(isIdr || isPredicted ? 2 : 1) !== 0) throw new Error('The stream already modifies its references.');

  const endBit = fields.at;
  if (isCabac && isPredicted) fields.ue(); // cabac_init_idc
  fields.ue(); // slice_qp_delta
  const deblockingOffsets = fields.ue() === 1 ? 0 : 2;
  for (let i = 0; i < deblockingOffsets; i++) fields.ue();

  const spell = (rows, last) => (rows.length > 0 ? `1${[...rows.flat(), last].map(ue).join('')}` : '0');
  const modification = isPredicted ? spell(list.slice(0, length), 3) : '';
  const middle = isIdr ? `0${Number(marking.length > 0)}` : modification + spell(marking, 0);
  const header = start + middle + fields.bits.slice(endBit, fields.at);
  const nextByte = (bit) => 8 * Math.ceil(bit / 8);
  return isCabac
    ? toUnit(header.padEnd(nextByte(header.length), '1') + fields.bits.slice(nextByte(fields.at)))
    : toUnit(header + fields.bits.slice(fields.at, fields.bits.lastIndexOf('1') + 1));
}

/**
 * A function that rewrites each NAL unit in turn. `plan` is told how many pictures have come since the IDR picture, and
 * gives a picture's `list` modifications and `marking` operations, each as the numbers that its header will hold. Any
 * marking makes an IDR picture a long-term reference.
 */
export function longTermRewriter(plan) {
  const sets = {};
  let count = 0;
  let planned;
  return (unit) => {
    const type = unit[0] & 0x1f;
    if (type === SPS) sets.frameNumBits = readFrameNumBits(new Fields(unit));
    if (type === PPS) Object.assign(sets, readPictureSet(new Fields(unit)));
    if (type !== SLICE && type !== IDR_SLICE) return unit;
    const fields = new Fields(unit);
    const firstMacroblock = fields.ue();
    if (firstMacroblock === 0) {
      count = type === IDR_SLICE ? 0 : count + 1;
      planned = plan(count);
    }
    return rewriteSlice(fields, type === IDR_SLICE, sets, planned);
  };
}

/**
 * The plan of a shared screen, for `dpb-size=4` or more. Every picture is a long-term reference, in turn under index 1 or
 * 2. Index 0 holds an earlier screen, renewed every `screenFrames`, from which a picture predicts every `loopFrames`.
 * It is renewed in every loop for which `isRenewed` holds, too.
 */
export function sharedScreen({ screenFrames, loopFrames, isRenewed = () => false }) {
  const isScreen = (count) => (count + 1) % loopFrames === 0 && (count % screenFrames < loopFrames || isRenewed(count));
  const indexOf = (count) => (count === 0 || isScreen(count) ? 0 : 1 + (count % 2));
  return (count) => ({
    list: [[2, count % loopFrames === 0 && count % screenFrames > 0 ? 0 : indexOf(count - 1)]],
    marking: [
      [4, 3],
      [6, indexOf(count)],
    ],
  });
}
