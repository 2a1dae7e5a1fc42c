type Numbers = Int16Array | Uint8Array | Float32Array | Float64Array;
type KindOf<T> = new (length: number) => T;

export function concat<T extends Numbers>(Kind: KindOf<T>, parts: readonly ArrayLike<number>[]): T {
  const all = new Kind(parts.reduce((sum, { length }) => sum + length, 0));
  let at = 0;
  for (const part of parts) {
    all.set(part, at);
    at += part.length;
  }
  return all;
}

/** A typed array that grows. */
export class Series<T extends Numbers> {
  length = 0;
  readonly #Kind: KindOf<T>;
  #values: T;

  constructor(Kind: KindOf<T>) {
    this.#Kind = Kind;
    this.#values = new Kind(1024);
  }

  get(index: number): number | undefined {
    return index < this.length ? this.#values[index] : undefined;
  }

  push(value: number): void {
    // Doubles the room. What lies past `length` is never read.
    if (this.length === this.#values.length) this.#values = concat(this.#Kind, [this.#values, this.#values]);
    this.#values[this.length++] = value;
  }

  /** A copy, no longer than its values. */
  toArray(): T {
    return this.#values.slice(0, this.length) as T;
  }
}
