import type { NutValue } from '../types.js';

/** How a value appears among the text tags. Binary values and timestamps do not. */
export function valueText(value: NutValue): string | undefined {
  if (typeof value !== 'object') return String(value);
  return 'num' in value ? `${value.num}/${value.den}` : undefined;
}
