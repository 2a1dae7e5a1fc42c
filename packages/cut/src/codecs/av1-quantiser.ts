import { BitReader, badHeader } from './bits.js';

const KEY_FRAME = 0;
const INTER_FRAME = 1;
/** seq_force_screen_content_tools and seq_force_integer_mv have this value when each frame chooses. */
const SELECT = 2;

/** What a sequence header says about the form of a frame's header. */
type Sequence = ReturnType<typeof readSequence>;

function skipOperatingPoints(reader: BitReader): void {
  if (reader.flag('timing_info_present_flag')) {
    reader.u(64, 'num_units_in_display_tick and time_scale');
    if (reader.flag('equal_picture_interval')) reader.ue('num_ticks_per_picture_minus_1');
    if (reader.flag('decoder_model_info_present_flag')) throw badHeader('has a decoder model');
  }
  const hasDelays = reader.flag('initial_display_delay_present_flag');
  for (let left = reader.u(5, 'operating_points_cnt_minus_1'); left >= 0; left--) {
    reader.u(12, 'operating_point_idc');
    if (reader.u(5, 'seq_level_idx') > 7) reader.flag('seq_tier');
    if (hasDelays && reader.flag('initial_display_delay_present_for_this_op')) reader.u(4, 'initial_display_delay');
  }
}

/** AV1 specification, 5.5. */
function readSequence(payload: Buffer) {
  const reader = new BitReader(payload);
  reader.u(4, 'seq_profile and still_picture');
  if (reader.flag('reduced_still_picture_header')) throw badHeader('is that of a still picture');
  skipOperatingPoints(reader);
  const widthBits = reader.u(4, 'frame_width_bits_minus_1') + 1;
  const heightBits = reader.u(4, 'frame_height_bits_minus_1') + 1;
  const width = reader.u(widthBits, 'max_frame_width_minus_1') + 1;
  const height = reader.u(heightBits, 'max_frame_height_minus_1') + 1;
  if (reader.flag('frame_id_numbers_present_flag')) throw badHeader('numbers its frames');
  const superblockSide = reader.flag('use_128x128_superblock') ? 128 : 64;
  reader.u(6, 'enable_filter_intra to enable_dual_filter');
  const hasOrderHints = reader.flag('enable_order_hint');
  if (hasOrderHints) reader.flag('enable_jnt_comp');
  const hasRefFrameMvs = hasOrderHints && reader.flag('enable_ref_frame_mvs');
  const choice = (tool: string): number =>
    reader.flag(`seq_choose_${tool}`) ? SELECT : reader.u(1, `seq_force_${tool}`);
  const screenContentTools = choice('screen_content_tools');
  const integerMv = screenContentTools > 0 ? choice('integer_mv') : SELECT;
  const orderHintBits = hasOrderHints ? reader.u(3, 'order_hint_bits_minus_1') + 1 : 0;
  const hasSuperres = reader.flag('enable_superres');
  return { width, height, hasRefFrameMvs, superblockSide, screenContentTools, integerMv, orderHintBits, hasSuperres };
}

/** AV1 specification, 5.9.15. */
function skipTiles(reader: BitReader, { width, height, superblockSide }: Sequence): void {
  if (!reader.flag('uniform_tile_spacing_flag')) throw badHeader('has tiles of uneven sizes');
  const [columns, rows] = [Math.ceil(width / superblockSide), Math.ceil(height / superblockSide)];
  const log2 = (count: number): number => Math.max(0, Math.ceil(Math.log2(count)));
  const readLog2 = (least: number, blocks: number, name: string): number => {
    let value = least;
    while (value < log2(Math.min(blocks, 64)) && reader.flag(name)) value++;
    return value;
  };
  const leastColumnsLog2 = log2((columns * superblockSide) / 4096);
  const leastTilesLog2 = Math.max(leastColumnsLog2, log2((columns * rows * superblockSide ** 2) / (4096 * 2304)));
  const columnsLog2 = readLog2(leastColumnsLog2, columns, 'increment_tile_cols_log2');
  const rowsLog2 = readLog2(Math.max(leastTilesLog2 - columnsLog2, 0), rows, 'increment_tile_rows_log2');
  if (columnsLog2 + rowsLog2 === 0) return;
  reader.u(columnsLog2 + rowsLog2, 'context_update_tile_id');
  reader.u(2, 'tile_size_bytes_minus_1');
}

function skipSize(reader: BitReader, { hasSuperres }: Sequence): void {
  if (hasSuperres && reader.flag('use_superres')) throw badHeader('is of a scaled frame');
  if (reader.flag('render_and_frame_size_different')) reader.u(32, 'render_width_minus_1 and render_height_minus_1');
}

function skipPrediction(reader: BitReader, sequence: Sequence, isResilient: boolean, isIntegerMv: boolean): void {
  const { orderHintBits } = sequence;
  if (!isResilient) reader.u(3, 'primary_ref_frame');
  reader.u(8, 'refresh_frame_flags');
  if (isResilient) reader.u(8 * orderHintBits, 'ref_order_hint');
  const isShort = orderHintBits > 0 && reader.flag('frame_refs_short_signaling');
  reader.u(isShort ? 6 : 21, 'last_frame_idx and gold_frame_idx, or ref_frame_idx');
  skipSize(reader, sequence);
  if (!isIntegerMv) reader.flag('allow_high_precision_mv');
  if (!reader.flag('is_filter_switchable')) reader.u(2, 'interpolation_filter');
  reader.flag('is_motion_mode_switchable');
  if (!isResilient && sequence.hasRefFrameMvs) reader.flag('use_ref_frame_mvs');
}

/** base_q_idx of a shown keyframe or a predicted frame, at full size (AV1 specification, 5.9.2). Throws for others. */
export function readQuantiser(sequenceHeader: Buffer, frameHeader: Buffer): number {
  const sequence = readSequence(sequenceHeader);
  const reader = new BitReader(frameHeader);
  const chosen = (value: number, name: string): boolean => (value === SELECT ? reader.flag(name) : value > 0);
  if (reader.flag('show_existing_frame')) throw badHeader('has no quantiser');
  const type = reader.u(2, 'frame_type');
  const isShown = reader.flag('show_frame');
  const isKey = type === KEY_FRAME && isShown;
  if (!isKey && type !== INTER_FRAME) throw badHeader('is of a rare kind of frame');
  if (!isShown) reader.flag('showable_frame');
  const isResilient = isKey || reader.flag('error_resilient_mode');
  const isCdfFixed = reader.flag('disable_cdf_update');
  const hasScreenTools = chosen(sequence.screenContentTools, 'allow_screen_content_tools');
  const isIntegerMv = hasScreenTools && chosen(sequence.integerMv, 'force_integer_mv');
  if (reader.flag('frame_size_override_flag')) throw badHeader('is of a scaled frame');
  reader.u(sequence.orderHintBits, 'order_hint');
  if (isKey) skipSize(reader, sequence);
  else skipPrediction(reader, sequence, isResilient, isIntegerMv);
  if (isKey && hasScreenTools) reader.flag('allow_intrabc');
  if (!isCdfFixed) reader.flag('disable_frame_end_update_cdf');
  skipTiles(reader, sequence);
  return reader.u(8, 'base_q_idx');
}
