import type { VideoStream } from '@hushcut/nut';
import type { SeamStyle } from '../video-track.js';
import { badHeader, unlessBad } from './bits.js';
import type { Bitstream } from './bitstream.js';
import { chainedRules, hiddenFrame } from './chained.js';
import { plainSeams } from './flagged.js';

const TAG_BYTES = 3;
/** A keyframe's tag is followed by a start code and the size. */
const KEYFRAME_BYTES = 10;
const START_CODE = 0x9d012a;

/** Reads the fields of a frame header, which are arithmetically coded at even odds (RFC 6386, 7.3). */
class BoolReader {
  readonly #data: Buffer;
  #position = 0;
  #range = 255;
  #value = 0;

  constructor(data: Buffer) {
    this.#data = data;
    for (let bit = 0; bit < 8; bit++) this.#shiftIn();
  }

  flag(_name: string): boolean {
    const split = (this.#range + 1) >> 1;
    const isSet = this.#value >= split;
    if (isSet) this.#value -= split;
    this.#range = isSet ? this.#range - split : split;
    for (; this.#range < 128; this.#range *= 2) this.#shiftIn();
    return isSet;
  }

  u(width: number, name: string): number {
    let value = 0;
    for (let bit = 0; bit < width; bit++) value = 2 * value + Number(this.flag(name));
    return value;
  }

  /** Skips `count` fields, each of which follows a flag that says whether it is there. */
  skipOptional(count: number, width: number, name: string): void {
    for (let field = 0; field < count; field++) if (this.flag(name)) this.u(width, name);
  }

  #shiftIn(): void {
    const byte = this.#data[this.#position >> 3];
    if (byte === undefined) throw badHeader('is cut short');
    this.#value = 2 * this.#value + ((byte >> (7 - (this.#position++ & 7))) & 1);
  }
}

const isKeyframe = (data: Buffer): boolean =>
  data.length >= KEYFRAME_BYTES && (data.readUInt8(0) & 1) === 0 && data.readUIntBE(TAG_BYTES, 3) === START_CODE;

/** Whether show_frame is 0: the frame is only there for others to predict from. */
const isHidden = (data: Buffer): boolean => data.length >= TAG_BYTES && (data.readUInt8(0) & 0x10) === 0;

/** y_ac_qi, from 0 to 127 (RFC 6386, 19.2). */
function readQuantiser(data: Buffer): number {
  const isKey = isKeyframe(data);
  const reader = new BoolReader(data.subarray(isKey ? KEYFRAME_BYTES : TAG_BYTES));
  if (isKey) reader.u(2, 'color_space and clamping_type');
  if (reader.flag('segmentation_enabled')) {
    const updatesMap = reader.flag('update_mb_segmentation_map');
    if (reader.flag('update_segment_feature_data')) {
      reader.flag('segment_feature_mode');
      reader.skipOptional(4, 8, 'quantizer_update_value and its sign');
      reader.skipOptional(4, 7, 'lf_update_value and its sign');
    }
    if (updatesMap) reader.skipOptional(3, 8, 'segment_prob');
  }
  reader.u(10, 'filter_type, loop_filter_level and sharpness_level');
  if (reader.flag('loop_filter_adj_enable') && reader.flag('mode_ref_lf_delta_update')) {
    reader.skipOptional(8, 7, 'delta_magnitude and delta_sign');
  }
  reader.u(2, 'log2_nbr_of_dct_partitions');
  return reader.u(7, 'y_ac_qi');
}

export function vp8Bitstream(stream: VideoStream, style?: SeamStyle): Bitstream {
  const rules = chainedRules(({ data, keyframe }) => {
    if (style && isHidden(data)) throw hiddenFrame();
    // The width, the height and their scaling.
    const format = isKeyframe(data) ? data.toString('hex', TAG_BYTES + 3, KEYFRAME_BYTES) : undefined;
    return { format, isEntry: keyframe && format !== undefined };
  });
  return { ...rules, seams: plainSeams(stream), quantiserOf: (data) => unlessBad(() => readQuantiser(data)) };
}
