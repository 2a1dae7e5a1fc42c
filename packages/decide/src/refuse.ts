import { HushcutError } from '@hushcut/error';

export function refuse(message: string): never {
  throw new HushcutError('INVALID_OPTION', message);
}

export function checkRange(what: string, value: number, min: number, max: number, unit: string): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  refuse(`${what} must be from ${min} to ${max} ${unit}, not ${value}.`);
}
