import { editBits } from '../edit-bits.js';
import type { NalFraming } from '../nal-framing.js';
import { golombBits, HeaderReader } from './header-bits.js';
import * as nal from './nal.js';
import { readSequenceSet, type SequenceSet } from './sequence-set.js';

/** Another id whose code is as long, or a byte longer, so that all that follows it stays aligned. */
const otherId = (id: number): number => (id === 0 ? 15 : ((id + 1) ^ 1) - 1);

/** Keeps neighbouring IDR pictures from sharing an idr_pic_id (H.264, 7.4.3), as they may on either side of a cut. */
export class IdrIds {
  readonly #framing: NalFraming;
  #previousId: number | undefined;

  constructor(framing: NalFraming) {
    this.#framing = framing;
  }

  /** Takes every packet of the output in turn. A keyframe holds its parameter sets. */
  separate(data: Buffer, keyframe: boolean): Buffer {
    const previousId = this.#previousId;
    this.#previousId = undefined;
    const units = keyframe ? [...this.#framing.split(data)] : [];
    const sps = units.find((unit) => nal.nalType(unit) === nal.SPS);
    if (!sps) return data;
    const sequence = readSequenceSet(sps);
    const separated = units.map((unit) => {
      if (nal.nalType(unit) !== nal.IDR_SLICE) return unit;
      const { id, atBit } = findId(unit, sequence);
      this.#previousId = id === previousId ? otherId(id) : id;
      if (id !== previousId) return unit;
      const rest = atBit + golombBits(id).length;
      return editBits(unit, 1, (bits) => bits.slice(0, atBit) + golombBits(otherId(id)) + bits.slice(rest));
    });
    return separated.every((unit, index) => unit === units[index]) ? data : this.#framing.join(separated);
  }
}

function findId(slice: Buffer, { frameNumBits, hasOnlyFrames }: SequenceSet): { id: number; atBit: number } {
  const reader = new HeaderReader(slice, 1);
  reader.skip(3); // first_mb_in_slice, slice_type, pic_parameter_set_id
  reader.bits(frameNumBits);
  if (!hasOnlyFrames && reader.bits(1)) reader.bits(1); // field_pic_flag, bottom_field_flag
  return { atBit: reader.take().length, id: reader.golomb() };
}
