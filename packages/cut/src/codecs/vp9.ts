import type { VideoStream } from '@hushcut/nut';
import { BitReader, unlessBad } from './bits.js';
import type { Bitstream } from './bitstream.js';
import { chainedRules, hiddenFrame } from './chained.js';
import { plainSeams } from './flagged.js';

const FRAME_MARKER = 2;
const RGB = 7;

interface FrameHeader {
  readonly isShown: boolean;
  /** Of a keyframe only: its profile, depth, subsampling and size. */
  readonly format?: string;
  /** base_q_idx, of a keyframe or a predicted frame. */
  readonly quantiser?: number;
}

function readColour(reader: BitReader, profile: number): number[] {
  reader.u(24, 'frame_sync_code');
  const depth = profile >= 2 ? reader.u(1, 'ten_or_twelve_bit') : 0;
  const isRgb = reader.u(3, 'color_space') === RGB;
  if (!isRgb) reader.flag('color_range');
  return [depth, profile % 2 ? reader.u(isRgb ? 1 : 3, 'subsampling_x, subsampling_y and reserved_zero') : 0];
}

const readSize = (reader: BitReader): number => reader.u(32, 'frame_width_minus_1 and frame_height_minus_1');

function skipRenderSize(reader: BitReader): void {
  if (reader.flag('render_and_frame_size_different')) reader.u(32, 'render_width_minus_1 and render_height_minus_1');
}

function skipPrediction(reader: BitReader): void {
  reader.u(20, 'refresh_frame_flags, ref_frame_idx and ref_frame_sign_bias');
  if (![0, 1, 2].some(() => reader.flag('found_ref'))) readSize(reader);
  skipRenderSize(reader);
  reader.flag('allow_high_precision_mv');
  if (!reader.flag('is_filter_switchable')) reader.u(2, 'raw_interpolation_filter');
}

function readQuantiser(reader: BitReader, isResilient: boolean): number {
  if (!isResilient) reader.u(2, 'refresh_frame_context and frame_parallel_decoding_mode');
  reader.u(11, 'frame_context_idx, loop_filter_level and loop_filter_sharpness');
  if (reader.flag('loop_filter_delta_enabled') && reader.flag('loop_filter_delta_update')) {
    for (let i = 0; i < 6; i++) if (reader.flag('update_ref_delta or update_mode_delta')) reader.u(7, 'the delta');
  }
  return reader.u(8, 'base_q_idx');
}

/** Reads the start of an uncompressed header (VP9 specification, 6.2). */
function readFrameHeader(data: Buffer): FrameHeader {
  const reader = new BitReader(data);
  if (reader.u(2, 'frame_marker') !== FRAME_MARKER) return { isShown: true };
  const profile = reader.u(1, 'profile_low_bit') + 2 * reader.u(1, 'profile_high_bit');
  if (profile === 3) reader.flag('reserved_zero');
  if (reader.flag('show_existing_frame')) return { isShown: true };
  const isKey = !reader.flag('frame_type');
  const isShown = reader.flag('show_frame');
  const isResilient = reader.flag('error_resilient_mode');
  if (isKey) {
    const format = [profile, ...readColour(reader, profile), readSize(reader)].join();
    skipRenderSize(reader);
    return { isShown, format, quantiser: readQuantiser(reader, isResilient) };
  }
  if (!isShown && reader.flag('intra_only')) return { isShown };
  if (!isResilient) reader.u(2, 'reset_frame_context');
  skipPrediction(reader);
  return { isShown, quantiser: readQuantiser(reader, isResilient) };
}

/** A superframe packs hidden frames with the next shown one, and ends in an index. */
function isSuperframe(data: Buffer): boolean {
  const marker = data.at(-1) ?? 0;
  const indexBytes = 2 + (((marker >> 3) & 3) + 1) * ((marker & 7) + 1);
  return (marker & 0xe0) === 0xc0 && data[data.length - indexBytes] === marker;
}

export function vp9Bitstream(stream: VideoStream): Bitstream {
  const headerOf = (data: Buffer): FrameHeader => unlessBad(() => readFrameHeader(data)) ?? { isShown: true };
  const rules = chainedRules(({ data, keyframe }) => {
    const { isShown, format } = headerOf(data);
    if (!isShown && !isSuperframe(data)) throw hiddenFrame();
    return { format, isEntry: keyframe };
  });
  return { ...rules, seams: plainSeams(stream), quantiserOf: (data) => headerOf(data).quantiser };
}
