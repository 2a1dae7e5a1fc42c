export type { Rational } from './rational.js';
export type * from './types.js';
