import { type BitReader, type BitWriter, badHeader } from '../bits.js';

const MAX_INDEX = 15;
/** Enough to convert and forget every reference. */
const MAX_OPERATIONS = 34;
const OPERATION = 'memory_management_control_operation';

/** A change to the long-term references, which are known by an index and are held until it is taken from them. */
export type LongTermOperation =
  | { readonly kind: 'forget'; readonly index: number }
  /** The short-term reference that lies `back` pictures before this one becomes a long-term one. */
  | { readonly kind: 'convert'; readonly back: number; readonly index: number }
  /** Only the indexes below `count` are in use from here on. */
  | { readonly kind: 'limit'; readonly count: number }
  /** This picture becomes a long-term reference. */
  | { readonly kind: 'keep'; readonly index: number };

/** What a reference picture does to those that the decoder holds (H.264, 7.3.3.3). */
export interface Marking {
  /** How far back in frame_num each short-term reference to forget lies. Absent if the oldest goes when room is needed. */
  readonly removals?: readonly number[];
  /** In order. Only beside `removals`, or in an IDR picture. */
  readonly longTermOperations?: readonly LongTermOperation[];
}

const readBack = (reader: BitReader): number => reader.ue('difference_of_pic_nums_minus1', 2 ** 16) + 1;

function readLongTermOperation(reader: BitReader, operation: number): LongTermOperation {
  const readIndex = (): number => reader.ue('long_term_frame_idx', MAX_INDEX);
  if (operation === 2) return { kind: 'forget', index: reader.ue('long_term_pic_num', MAX_INDEX) };
  if (operation === 3) return { kind: 'convert', back: readBack(reader), index: readIndex() };
  if (operation === 4) return { kind: 'limit', count: reader.ue('max_long_term_frame_idx_plus1', MAX_INDEX + 1) };
  if (operation === 6) return { kind: 'keep', index: readIndex() };
  throw badHeader('resets the decoder without an IDR picture');
}

export function readMarking(reader: BitReader, isIdr: boolean): Marking {
  if (isIdr) {
    reader.flag('no_output_of_prior_pics_flag');
    if (!reader.flag('long_term_reference_flag')) return {};
    return {
      longTermOperations: [
        { kind: 'limit', count: 1 },
        { kind: 'keep', index: 0 },
      ],
    };
  }
  if (!reader.flag('adaptive_ref_pic_marking_mode_flag')) return {};
  const removals: number[] = [];
  const longTermOperations: LongTermOperation[] = [];
  for (let operation = reader.ue(OPERATION, 6); operation !== 0; operation = reader.ue(OPERATION, 6)) {
    if (operation === 1) removals.push(readBack(reader));
    else longTermOperations.push(readLongTermOperation(reader, operation));
    if (removals.length + longTermOperations.length > MAX_OPERATIONS) throw badHeader('marks too many references');
  }
  return { removals, longTermOperations };
}

export function writeMarking(writer: BitWriter, { removals, longTermOperations = [] }: Marking, isIdr: boolean): void {
  if (isIdr) {
    writer.flag('no_output_of_prior_pics_flag', false).flag('long_term_reference_flag', longTermOperations.length > 0);
    return;
  }
  writer.flag('adaptive_ref_pic_marking_mode_flag', removals !== undefined);
  if (!removals) return;
  for (const back of removals) writer.ue(OPERATION, 1).ue('difference_of_pic_nums_minus1', back - 1);
  for (const operation of longTermOperations) {
    writer.ue(OPERATION, { forget: 2, convert: 3, limit: 4, keep: 6 }[operation.kind]);
    if (operation.kind === 'convert') writer.ue('difference_of_pic_nums_minus1', operation.back - 1);
    if (operation.kind === 'limit') writer.ue('max_long_term_frame_idx_plus1', operation.count);
    else writer.ue('long_term_frame_idx or long_term_pic_num', operation.index);
  }
  writer.ue(OPERATION, 0);
}
