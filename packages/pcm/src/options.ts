/** Throws a RangeError with the code `INVALID_OPTION` unless `valid`. */
export function checkOption(name: string, value: unknown, valid: boolean, expected: string): void {
  if (valid) return;
  const given = typeof value === 'string' ? JSON.stringify(value) : String(value);
  throw Object.assign(new RangeError(`${name} must be ${expected}, but is ${given}.`), { code: 'INVALID_OPTION' });
}
