/** A typed array that grows. */
export class Series<T extends Int16Array | Uint16Array | Uint8Array | Float64Array> {
  readonly #Kind: new (
    length: number,
  ) => T;
  #values: T;
  #length = 0;

  constructor(Kind: new (length: number) => T) {
    this.#Kind = Kind;
    this.#values = new Kind(1024);
  }

  get length(): number {
    return this.#length;
  }

  get(index: number): number | undefined {
    return index < this.#length ? this.#values[index] : undefined;
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const grown = new this.#Kind(2 * this.#length);
      grown.set(this.#values);
      this.#values = grown;
    }
    this.#values[this.#length++] = value;
  }

  /** A copy, no longer than its values. */
  toArray(): T {
    return this.#values.slice(0, this.#length) as T;
  }
}
