import { type BitReader, type BitWriter, badHeader } from '../bits.js';

const MAX_PICTURES = 16;

/** A picture that stays in the decoder's buffer. */
export interface Reference {
  /** Its order count, less the current picture's. */
  readonly deltaPoc: number;
  /** The current picture may predict from it. */
  readonly isUsed: boolean;
}

/** Earlier pictures, then later ones, each from the nearest. */
export type ReferenceSet = readonly Reference[];

function readPredicted(reader: BitReader, base: ReferenceSet): ReferenceSet {
  const sign = reader.flag('delta_rps_sign') ? -1 : 1;
  const shift = sign * (reader.ue('abs_delta_rps_minus1') + 1);
  const set = [...base.map(({ deltaPoc }) => deltaPoc + shift), shift].flatMap((deltaPoc) => {
    const isUsed = reader.flag('used_by_curr_pic_flag');
    return (isUsed || reader.flag('use_delta_flag')) && deltaPoc !== 0 ? [{ deltaPoc, isUsed }] : [];
  });
  if (set.length > MAX_PICTURES) throw badHeader('has too many reference pictures');
  return set.sort(({ deltaPoc: a }, { deltaPoc: b }) => Math.sign(a) - Math.sign(b) || Math.abs(a) - Math.abs(b));
}

/** Reads st_ref_pic_set() (ITU-T H.265, 7.3.7). `listed` are the sets that the SPS gives before it. */
export function readReferenceSet(reader: BitReader, listed: readonly ReferenceSet[], isInSlice: boolean): ReferenceSet {
  if (listed.length > 0 && reader.flag('inter_ref_pic_set_prediction_flag')) {
    const back = isInSlice ? reader.ue('delta_idx_minus1', listed.length - 1) : 0;
    return readPredicted(reader, listed.at(-1 - back) as ReferenceSet);
  }
  const side = (length: number, sign: number): Reference[] => {
    let deltaPoc = 0;
    return Array.from({ length }, () => {
      deltaPoc += sign * (reader.ue('delta_poc_minus1') + 1);
      return { deltaPoc, isUsed: reader.flag('used_by_curr_pic_flag') };
    });
  };
  const earlierCount = reader.ue('num_negative_pics', MAX_PICTURES);
  const laterCount = reader.ue('num_positive_pics', MAX_PICTURES - earlierCount);
  return [...side(earlierCount, -1), ...side(laterCount, 1)];
}

/** Spells a set out in a slice header. `listed` are the sets that the SPS gives. */
export function writeReferenceSet(writer: BitWriter, set: ReferenceSet, listed: readonly ReferenceSet[]): void {
  const earlier = set.filter(({ deltaPoc }) => deltaPoc < 0);
  const later = set.filter(({ deltaPoc }) => deltaPoc > 0);
  if (listed.length > 0) writer.flag('inter_ref_pic_set_prediction_flag', false);
  writer.ue('num_negative_pics', earlier.length).ue('num_positive_pics', later.length);
  for (const side of [earlier, later]) {
    for (const [at, { deltaPoc, isUsed }] of side.entries()) {
      writer.ue('delta_poc_minus1', Math.abs(deltaPoc - (side[at - 1]?.deltaPoc ?? 0)) - 1);
      writer.flag('used_by_curr_pic_flag', isUsed);
    }
  }
}

/** The `deltaPoc` of each entry in a slice's reference lists, where it does not modify them (8.3.4). */
export function referenceLists(set: ReferenceSet, lengths: readonly number[]): (number | undefined)[][] {
  const used = set.filter(({ isUsed }) => isUsed).map(({ deltaPoc }) => deltaPoc);
  const laterFirst = [...used.filter((deltaPoc) => deltaPoc > 0), ...used.filter((deltaPoc) => deltaPoc < 0)];
  return lengths.map((length, list) =>
    Array.from({ length }, (_, at) => (list === 0 ? used : laterFirst)[at % used.length]),
  );
}
