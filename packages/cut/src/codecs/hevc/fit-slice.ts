import { BitWriter, badHeader, fromRbsp } from '../bits.js';
import type { PicturePlace } from '../bitstream.js';
import * as nal from './nal.js';
import { type ReferenceSet, writeReferenceSet } from './reference-set.js';
import type { SequenceSet } from './sequence-set.js';
import { type ActiveSets, type Ordering, readSlice, type Slice } from './slice.js';

/** The first thing that keeps slices made for the SPS `own` from being decoded under `target`, or undefined. */
export function sequenceMisfit(own: SequenceSet, target: SequenceSet): string | undefined {
  if (target.isShifted) return 'its pictures are cropped on the left or at the top';
  if (target.maxReferences === 0) return 'it has no room for a reference picture';
  if (target.vui?.misfit) return target.vui.misfit;
  const names = Object.keys(target.tools) as (keyof SequenceSet['tools'])[];
  const name = names.find((field) => own.tools[field] !== target.tools[field]);
  if (name) return `it has ${name} = ${Number(target.tools[name])}, and the encoder ${Number(own.tools[name])}`;
  if (own.pocBits < target.pocBits) return "its order counts are wider than the encoder's";
  if (own.hasScalingLists) return 'the encoder uses scaling lists';
  if (own.hasSao) return 'the encoder uses SAO';
  if (own.hasTemporalMvp && !target.hasTemporalMvp) return 'the encoder predicts motion vectors over time';
  return undefined;
}

/** Spells out short-term references, whatever sets the SPS lists. */
function writeOrdering(writer: BitWriter, { pocLsb, shortTerm, usesTemporalMvp }: Ordering, target: SequenceSet): void {
  writer.u(target.pocBits, 'slice_pic_order_cnt_lsb', pocLsb % 2 ** target.pocBits);
  writer.flag('short_term_ref_pic_set_sps_flag', false);
  writeReferenceSet(writer, shortTerm, target.referenceSets);
  if (target.longTermUses?.length) writer.ue('num_long_term_sps', 0);
  if (target.longTermUses) writer.ue('num_long_term_pics', 0);
  if (target.hasTemporalMvp) writer.flag('slice_temporal_mvp_enabled_flag', usesTemporalMvp);
}

/**
 * Rewrites a slice for the SPS `target` and the PPS `pictureSetId`. It must belong to an IDR picture, or to a chain of
 * P pictures that each predict from the one before. Without a `place` only that one is kept, as any buffer has room for.
 */
export function fitSlice(
  unit: Buffer,
  own: ActiveSets,
  target: SequenceSet,
  pictureSetId: number,
  place?: PicturePlace,
): Buffer {
  const { isFirst, ordering, usesSao, listLengths, placement, rest, data } = readSlice(unit, own);
  const nearest = ordering?.shortTerm.find(({ isUsed }) => isUsed);
  const isChained = nearest?.deltaPoc === -1 && listLengths.length <= 1 && listLengths.every((length) => length === 1);
  if ((ordering && !isChained) || usesSao || own.pps.hasListModification || nal.temporalId(unit) !== 0) {
    throw badHeader('is not that of a plain chain of pictures');
  }
  // Motion vectors that are predicted over time are scaled by order counts, which a place changes.
  if (place && (ordering?.usesTemporalMvp || (place.number === 0) !== nal.isIdr(unit))) {
    throw badHeader('is not that of a stand-in');
  }
  const shortTerm = (place?.keeps ?? [1]).map((back, at) => ({ deltaPoc: -back, isUsed: at === 0 }));
  const writer = new BitWriter().u(8 * nal.HEADER_BYTES, 'nal_unit_header', unit.readUInt16BE(0));
  writer.flag('first_slice_segment_in_pic_flag', isFirst);
  if (nal.isRandomAccess(unit)) writer.flag('no_output_of_prior_pics_flag', false);
  writer.ue('slice_pic_parameter_set_id', pictureSetId).copy(placement);
  if (ordering) writeOrdering(writer, { ...ordering, pocLsb: place?.order ?? ordering.pocLsb, shortTerm }, target);
  if (target.hasSao) writer.flag('slice_sao_luma_flag', false).flag('slice_sao_chroma_flag', false);
  return Buffer.concat([fromRbsp(writer.copy(rest).stop().toBuffer()), data]);
}

/** A slice of the source, under another order count and with these references. */
export function moveSlice(slice: Slice, sps: SequenceSet, order: number, shortTerm: ReferenceSet): Buffer {
  const writer = new BitWriter().copy({ ...slice.placement, fromBit: 0 });
  writeOrdering(writer, { pocLsb: order, shortTerm, longTermUses: [], usesTemporalMvp: false }, sps);
  return Buffer.concat([fromRbsp(writer.copy(slice.afterOrdering).stop().toBuffer()), slice.data]);
}
