/** An exact fraction. As a time base, it is the length of one tick in seconds. */
export interface Rational {
  readonly num: number;
  readonly den: number;
}
