import { unlessBad } from '../bits.js';
import type { GopCloser } from '../bitstream.js';
import type { NalFraming } from '../nal-framing.js';
import { ParameterSets } from '../parameter-sets.js';
import * as nal from './nal.js';
import { type OutputBuffer, renumber } from './output-buffer.js';
import { type TrackedPicture, track } from './references.js';
import { readSlices } from './slice.js';

/**
 * Turns a recovery point, given with its parameter sets, into an IDR picture, and renumbers the pictures after it up to
 * the next true IDR. The output's reference pictures are always the source's, less those that were dropped.
 * Undefined if this one cannot become an IDR picture.
 */
export function closeGop(framing: NalFraming, recoveryPoint: Buffer): GopCloser | undefined {
  const slices = unlessBad(() => readSlices(framing.split(recoveryPoint), []));
  // A CAVLC header cannot always be rewritten, and by then it would be too late to say so.
  const canBeIdr = slices?.every(({ unit, lists, pps }) => !lists[0] && nal.isReference(unit) && pps.isCabac);
  if (!canBeIdr || !slices?.length) return undefined;

  const sets = new ParameterSets(nal, framing.split(recoveryPoint));
  let last: TrackedPicture | undefined;
  let buffer: OutputBuffer = [];
  let orderOffset: number | undefined;
  let isOver = false;
  function follow(units: readonly Buffer[]): TrackedPicture | undefined {
    isOver ||= units.some(nal.isIdr);
    if (isOver) return undefined;
    sets.update(units);
    if (!units.some(nal.isSlice)) return undefined;
    last = track(readSlices(units, sets.inForce), last);
    return last;
  }
  return {
    keep(data) {
      const units = framing.split(data);
      const tracked = follow(units);
      if (!tracked) return data;
      orderOffset ??= -tracked.picture.order;
      const next = renumber(buffer, tracked, units, orderOffset);
      buffer = next.buffer;
      return framing.join(next.units);
    },
    drop: (data) => void follow(framing.split(data)),
  };
}
