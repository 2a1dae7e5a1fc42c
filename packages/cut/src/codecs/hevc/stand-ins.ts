import { unlessBad } from '../bits.js';
import type { PicturePlace, StandIns } from '../bitstream.js';
import type { NalConfig } from '../nal-framing.js';
import { withSets } from '../parameter-sets.js';
import { takeMessages } from '../sei.js';
import { moveSlice } from './fit-slice.js';
import { declaresAll } from './header.js';
import * as nal from './nal.js';
import type { ReferenceSet } from './reference-set.js';
import { canDoWith, readSourcePicture, type SourcePicture } from './source-picture.js';

const DECODED_PICTURE_HASH = 132;

/** A reference picture of the output, under the order count of the source's picture that it is or stands in for. */
interface Held {
  readonly order: number;
  readonly temporalId: number;
}

const asHeld = ({ order, first }: SourcePicture): Held => ({ order, temporalId: nal.temporalId(first) });
const isSuffixSei = (unit: Buffer): boolean => nal.nalType(unit) === nal.SUFFIX_SEI;
const canStep = (step: number, { sps }: SourcePicture): boolean => Math.abs(step) < 2 ** (sps.pocBits - 1);

/**
 * Spaces a seam's order counts as the source's are, and has its pictures keep those that the source keeps. The source's
 * pictures can then follow, with their order counts shifted. The shift goes on through each CRA, whose leading pictures
 * are copied too. This needs slices without temporal motion vectors, as Apple's are; most other encoders use them.
 */
export class HevcStandIns implements StandIns {
  readonly hasAnchor = false;
  readonly crossesOpenEntries = true;
  readonly #config: NalConfig;
  #pictures: (SourcePicture | undefined)[] = [];
  /** Every seam puts the header's parameter sets back, so a source that has others gets no more stand-ins. */
  #hasOnlyDeclaredSets = true;
  /** From the source's order counts to the output's. Absent where frames were left out since the last stand-in. */
  #orderOffset: number | undefined;
  /** In decode order. Valid only with an offset. */
  #held: readonly Held[] = [];
  /** The output's order count that the next picture's is read against. */
  #baseOrder = 0;
  #number = 0;

  constructor(config: NalConfig) {
    this.#config = config;
  }

  follow(packets: readonly Buffer[]): void {
    const { framing, parameterSets } = this.#config;
    let last = this.#pictures.at(-1);
    this.#pictures = packets.map((data) => {
      const units = framing.split(data);
      this.#hasOnlyDeclaredSets &&= declaresAll(this.#config, units);
      const base = last?.baseOrder;
      last = this.#hasOnlyDeclaredSets ? unlessBad(() => readSourcePicture(units, parameterSets, base)) : undefined;
      return last;
    });
    if (this.#pictures.some((picture) => !picture || picture.restarts)) this.skip();
  }

  skip(): void {
    this.#orderOffset = undefined;
  }

  pass(): void {
    this.skip();
  }

  place(index: number, start?: 'keyframe' | 'anchored'): PicturePlace {
    const source = this.#pictures[index];
    const step = source && this.#orderOffset !== undefined ? source.order + this.#orderOffset - this.#baseOrder : 0;
    const isSequel = source && !start && step > 0 && canStep(step, source);
    const kept = isSequel ? this.#worthKeeping(source) : [];
    this.#number = start ? 0 : this.#number + 1;
    this.#baseOrder = start ? 0 : this.#baseOrder + (isSequel ? step : 1);
    this.#orderOffset = source && this.#baseOrder - source.order;
    this.#held = source ? [...kept, asHeld(source)] : [];
    const keeps = isSequel ? kept.map(({ order }) => source.order - order).reverse() : [1];
    return { number: this.#number, order: this.#baseOrder, keeps };
  }

  copy(): Buffer[] | undefined {
    const orderOffset = this.#orderOffset;
    if (orderOffset === undefined) return undefined;
    let held = this.#held;
    let baseOrder = this.#baseOrder;
    const copied: Buffer[] = [];
    for (const picture of this.#pictures) {
      if (!picture) return undefined;
      const order = picture.order + orderOffset;
      const kept = picture.references.map(({ deltaPoc }) => held.find((one) => one.order === picture.order + deltaPoc));
      // Decoders complain of any missing picture that a set names, even if nothing predicts from it.
      const references = picture.references.filter((_, at) => kept[at]);
      if (order <= 0 || !canStep(order - baseOrder, picture) || !canDoWith(picture, references)) return undefined;
      copied.push(this.#move(picture, order, references));
      held = [...kept.filter((one) => one !== undefined), asHeld(picture)];
      if (nal.isOrderBase(picture.first)) baseOrder = order;
    }
    this.#held = held;
    this.#baseOrder = baseOrder;
    return copied;
  }

  /** The last stand-in, and as many as fit of the others that the source still has after this mini-GOP. */
  #worthKeeping({ sps }: SourcePicture): Held[] {
    const last = this.#pictures.at(-1);
    const sourceKeeps = last ? [last.order, ...last.references.map(({ deltaPoc }) => last.order + deltaPoc)] : [];
    const others = this.#held.slice(0, -1).filter(({ order }) => sourceKeeps.includes(order));
    others.sort((a, b) => a.temporalId - b.temporalId || b.order - a.order);
    return [...this.#held.slice(-1), ...others].slice(0, sps.maxReferences).sort((a, b) => a.order - b.order);
  }

  #move({ units, first, slices, sps }: SourcePicture, order: number, references: ReferenceSet): Buffer {
    const { framing, parameterSets } = this.#config;
    // After stand-ins a picture's samples are not quite those that were hashed.
    const moved = takeMessages(units, isSuffixSei, nal.HEADER_BYTES, [DECODED_PICTURE_HASH]).left.map((unit) => {
      const slice = slices.get(unit);
      return slice ? moveSlice(slice, sps, order, references) : unit;
    });
    const sets = parameterSets.filter(nal.isParameterSet);
    return framing.join(nal.isRandomAccess(first) ? withSets(nal, moved, sets) : moved);
  }
}
