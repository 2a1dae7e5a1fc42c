import { mismatch } from '../error.js';
import { badHeader } from './bits.js';

/** Encoders leave the ids from here up alone. */
const FIRST_SEAM_ID = 15;

/** What tells one codec's NAL units apart. The `nal` modules of H.264 and HEVC are such. */
export interface NalSyntax {
  readonly HEADER_BYTES: number;
  readonly SPS: number;
  readonly PPS: number;
  readonly DELIMITER: number;
  nalType(unit: Buffer): number;
  isSlice(unit: Buffer): boolean;
  isParameterSet(unit: Buffer): boolean;
  parameterSetId(unit: Buffer): number;
}

export const setsOfType = (nal: NalSyntax, units: readonly Buffer[], type: number): Buffer[] =>
  units.filter((unit) => nal.nalType(unit) === type && nal.isParameterSet(unit));

/** A packet's units, with `sets` in place of its own parameter sets. */
export function withSets(nal: NalSyntax, units: readonly Buffer[], sets: readonly Buffer[]): Buffer[] {
  const rest = units.filter((unit) => !nal.isParameterSet(unit));
  return rest.toSpliced(rest[0] && nal.nalType(rest[0]) === nal.DELIMITER ? 1 : 0, 0, ...sets);
}

export function soleSequenceSet(nal: NalSyntax, units: readonly Buffer[]): Buffer {
  const [unit, ...others] = setsOfType(nal, units, nal.SPS);
  if (unit && others.every((other) => other.equals(unit))) return unit;
  throw mismatch('the header does not hold exactly one SPS');
}

/** An id for the seams' PPS, beside these sets of the source. */
export function seamPictureSetId(nal: NalSyntax, sets: readonly Buffer[], maxId: number): number {
  const id = Math.max(FIRST_SEAM_ID - 1, ...setsOfType(nal, sets, nal.PPS).map(nal.parameterSetId)) + 1;
  if (id > maxId) throw mismatch('the header leaves no id for another PPS');
  return id;
}

export function onceForEach<Key extends object, T>(read: (key: Key) => T): (key: Key) => T {
  const known = new WeakMap<Key, T>();
  return (key) => {
    if (!known.has(key)) known.set(key, read(key));
    return known.get(key) as T;
  };
}

/** Makes a function that reads the sets of this type by their ids. Of two with one id, the later counts. */
export function setReader<T>(
  nal: NalSyntax,
  type: number,
  read: (unit: Buffer) => T,
): (id: number, units: readonly Buffer[]) => T {
  const idOf = onceForEach(nal.parameterSetId);
  const readOnce = onceForEach(read);
  return (id, units) => {
    const unit = units.findLast((set) => nal.nalType(set) === type && idOf(set) === id);
    if (!unit) throw badHeader('names a parameter set that is missing');
    return readOnce(unit);
  };
}

/** Follows which parameter sets are in force as a stream goes by. */
export class ParameterSets {
  /** In decoding order. The array never changes afterwards. */
  inForce: readonly Buffer[] = [];
  /** Whether pictures are still of the size and format that the stream began with. */
  fitsHeader = true;
  readonly #nal: NalSyntax;
  readonly #byTypeAndId = new Map<number, Buffer>();
  #declared: readonly Buffer[] | undefined;

  constructor(nal: NalSyntax, fromHeader: readonly Buffer[]) {
    this.#nal = nal;
    this.#store(fromHeader);
  }

  /** Call with the units of every packet. Tells whether there was a parameter set among them. */
  update(units: readonly Buffer[]): boolean {
    const found = this.#store(units);
    this.#declared ??= this.inForce;
    const sequenceSets = setsOfType(this.#nal, units, this.#nal.SPS);
    if (sequenceSets.length > 0) {
      this.fitsHeader = sequenceSets.every((unit) => this.#declared?.some((known) => known.equals(unit)));
    }
    return found;
  }

  #store(units: readonly Buffer[]): boolean {
    const { isParameterSet, nalType, parameterSetId } = this.#nal;
    const sets = units.filter(isParameterSet);
    if (sets.length === 0) return false;
    for (const set of sets) this.#byTypeAndId.set(nalType(set) * 256 + (parameterSetId(set) % 256), Buffer.from(set));
    this.inForce = [...this.#byTypeAndId].sort(([a], [b]) => a - b).map(([, unit]) => unit);
    return true;
  }
}
