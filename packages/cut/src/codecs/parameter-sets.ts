/** How a codec tells its parameter sets from other NAL units, and from each other. */
export interface ParameterSetSyntax {
  /** A number that is the same for sets that replace each other and sorts in decoding order; absent for other units. */
  keyOf(unit: Buffer): number | undefined;
  /** Whether the unit is an SPS, which fixes the size and format of pictures. */
  isSequenceSet(unit: Buffer): boolean;
}

/** Follows which parameter sets are in force as a stream goes by. */
export class ParameterSets {
  readonly #syntax: ParameterSetSyntax;
  readonly #byKey = new Map<number, Buffer>();
  #inForce: readonly Buffer[] = [];
  #declared: readonly Buffer[] | undefined;
  #fitsHeader = true;

  constructor(syntax: ParameterSetSyntax, fromHeader: readonly Buffer[]) {
    this.#syntax = syntax;
    this.#store(fromHeader);
  }

  /** The sets in force, in decoding order. The array never changes afterwards. */
  get inForce(): readonly Buffer[] {
    return this.#inForce;
  }

  /** Whether pictures are still of the kind that the stream began with. */
  get fitsHeader(): boolean {
    return this.#fitsHeader;
  }

  /** Call with the units of every packet. Tells whether there was a parameter set among them. */
  update(units: readonly Buffer[]): boolean {
    const found = this.#store(units);
    this.#declared ??= this.#inForce;
    const declared = this.#declared;
    const sequenceSets = units.filter((unit) => this.#syntax.isSequenceSet(unit));
    if (sequenceSets.length > 0) {
      this.#fitsHeader = sequenceSets.every((unit) => declared.some((known) => known.equals(unit)));
    }
    return found;
  }

  #store(units: readonly Buffer[]): boolean {
    let found = false;
    for (const unit of units) {
      const key = this.#syntax.keyOf(unit);
      if (key === undefined) continue;
      this.#byKey.set(key, Buffer.from(unit));
      found = true;
    }
    if (found) this.#inForce = [...this.#byKey].sort(([a], [b]) => a - b).map(([, unit]) => unit);
    return found;
  }
}
