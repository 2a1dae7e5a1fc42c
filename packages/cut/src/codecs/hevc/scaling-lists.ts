import type { BitReader, BitWriter } from '../bits.js';

/** The 20 lists of scaling_list_data() (ITU-T H.265, 7.3.4), by sizeId. */
const LISTS = [6, 6, 6, 2].flatMap((length, sizeId) =>
  Array.from({ length }, () => ({ hasDc: sizeId > 1, coefficients: sizeId === 0 ? 16 : 64 })),
);

export function skipScalingLists(reader: BitReader): void {
  for (const { hasDc, coefficients } of LISTS) {
    if (!reader.flag('scaling_list_pred_mode_flag')) {
      reader.ue('scaling_list_pred_matrix_id_delta', 5);
      continue;
    }
    if (hasDc) reader.se('scaling_list_dc_coef_minus8');
    for (let i = 0; i < coefficients; i++) reader.se('scaling_list_delta_coef');
  }
}

/** Lists of nothing but 16, which scale exactly as no lists do. */
export function writeFlatScalingLists(writer: BitWriter): void {
  for (const { hasDc, coefficients } of LISTS) {
    writer.flag('scaling_list_pred_mode_flag', true);
    writer.se(hasDc ? 'scaling_list_dc_coef_minus8' : 'scaling_list_delta_coef', 8);
    for (let i = hasDc ? 0 : 1; i < coefficients; i++) writer.se('scaling_list_delta_coef', 0);
  }
}
