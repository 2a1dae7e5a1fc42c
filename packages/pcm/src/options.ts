/** Throws a RangeError with the code `INVALID_OPTION` unless `valid`. */
export function checkOption(name: string, value: unknown, valid: boolean, expected: string): void {
  if (valid) return;
  const given = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw Object.assign(new RangeError(`${name} must be ${expected}, but is ${given}.`), { code: 'INVALID_OPTION' });
}

export function checkRange(name: string, value: number, least: number, most: number): void {
  checkOption(name, value, Number.isFinite(value) && value >= least && value <= most, `from ${least} to ${most}`);
}
