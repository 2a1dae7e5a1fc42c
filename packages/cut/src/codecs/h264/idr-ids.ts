import { BitReader, BitWriter, fromRbsp, toRbsp } from '../bits.js';
import * as nal from './nal.js';
import { readSequenceSet, type SequenceSet } from './sequence-set.js';

/** Another id whose code is as long, or a byte longer, so that all that follows it stays aligned. */
const otherId = (id: number): number => (id === 0 ? 15 : ((id + 1) ^ 1) - 1);

/** The slice's idr_pic_id, and the slice itself, both changed if that id is `takenId`. */
function avoid(slice: Buffer, sps: SequenceSet, takenId: number | undefined): { id: number; unit: Buffer } {
  const bytes = toRbsp(slice);
  const reader = new BitReader(bytes, 1);
  for (const name of ['first_mb_in_slice', 'slice_type', 'pic_parameter_set_id']) reader.ue(name);
  reader.u(sps.frameNumBits, 'frame_num');
  if (!sps.hasOnlyFrames && reader.flag('field_pic_flag')) reader.flag('bottom_field_flag');
  const before = reader.since(0);
  const id = reader.ue('idr_pic_id', 65_535);
  if (id !== takenId) return { id, unit: slice };
  const nextByte = Math.ceil(reader.position / 8);
  const writer = new BitWriter().copy(before).ue('idr_pic_id', otherId(id));
  writer.copy({ bytes, fromBit: reader.position, toBit: 8 * nextByte });
  return { id: otherId(id), unit: fromRbsp(Buffer.concat([writer.toBuffer(), bytes.subarray(nextByte)])) };
}

/** Keeps neighbouring IDR pictures from sharing an idr_pic_id (H.264, 7.4.3), as they may on either side of a cut. */
export class IdrIds {
  #previousId: number | undefined;

  /** Takes the units of every packet of the output in turn. A keyframe holds its parameter sets. */
  separate(units: readonly Buffer[]): readonly Buffer[] {
    const previousId = this.#previousId;
    this.#previousId = undefined;
    const sps = units.find((unit) => nal.nalType(unit) === nal.SPS);
    if (!sps || !units.some(nal.isIdr)) return units;
    const sequence = readSequenceSet(sps);
    return units.map((unit) => {
      if (!nal.isIdr(unit)) return unit;
      const changed = avoid(unit, sequence, previousId);
      this.#previousId = changed.id;
      return changed.unit;
    });
  }
}
