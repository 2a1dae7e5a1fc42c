import { CutError } from '../../error.js';
import type { GopCloser } from '../bitstream.js';
import type { NalFraming } from '../nal-framing.js';
import * as nal from './nal.js';
import { finalLists, initialLists, modulo, type Picture, survivors } from './references.js';
import { readSequenceSet, type SequenceSet } from './sequence-set.js';
import { readSlice, type Slice, unsupported, writeSlice } from './slice.js';
import { readSliceLayout, type SliceLayout } from './slice-layout.js';

const isKept = ({ outputNumber }: Picture): boolean => outputNumber !== undefined;

/**
 * Turns a recovery point into an IDR picture, and renumbers the pictures after it up to the next true IDR.
 *
 * It follows the source's reference pictures. The output's are always the same ones, less those that were dropped.
 */
export class H264GopCloser implements GopCloser {
  readonly #framing: NalFraming;
  readonly #sequences = new Map<number, SequenceSet>();
  readonly #pictureSets = new Map<number, Buffer>();
  readonly #layouts = new Map<number, SliceLayout | undefined>();
  #references: Picture[] = [];
  /** The recovery point's frame_num and picture order count in the source. */
  #origin: Pick<Slice, 'frameNum' | 'orderLsb'> | undefined;
  #nextNumber = 0;
  #nextOutputNumber = 0;
  #isOver = false;

  constructor(framing: NalFraming) {
    this.#framing = framing;
  }

  /** Whether this recovery point, given with its parameter sets, can become an IDR picture. */
  accepts(data: Buffer): boolean {
    try {
      const slices = this.#read([...this.#framing.split(data)]);
      return slices.length > 0 && slices.every(({ unit, lists }) => lists.length === 0 && nal.isReference(unit));
    } catch (error) {
      if (error instanceof CutError) return false;
      throw error;
    }
  }

  keep(data: Buffer): Buffer {
    return this.#follow(data, true);
  }

  drop(data: Buffer): void {
    this.#follow(data, false);
  }

  #follow(data: Buffer, keeps: boolean): Buffer {
    if (this.#isOver) return data;
    const units = [...this.#framing.split(data)];
    this.#isOver = units.some((unit) => nal.nalType(unit) === nal.IDR_SLICE);
    const slices = this.#isOver ? [] : this.#read(units);
    const [first] = slices;
    if (!first) return data;
    if (slices.some(({ frameNum, orderLsb }) => frameNum !== first.frameNum || orderLsb !== first.orderLsb)) {
      throw unsupported('two pictures in one packet');
    }
    const idrId = this.#origin ? undefined : 0;
    const picture = this.#place(first, keeps);
    const isReference = nal.isReference(first.unit);
    const left = isReference ? survivors(this.#references, picture, first) : this.#references;
    const written = new Map(
      (keeps ? slices : []).map((slice) => [slice.unit, writeSlice(this.#renumber(slice, picture, left), idrId)]),
    );
    if (isReference) {
      if (!keeps && this.#references.some((other) => isKept(other) && !left.includes(other))) {
        throw unsupported('a leading picture that displaces its recovery point');
      }
      this.#references = [...left, picture];
      this.#nextNumber++;
      if (keeps) this.#nextOutputNumber++;
    }
    if (!keeps) return data;
    return this.#framing.join(units.filter((u) => !nal.repeatsMarking(u)).map((unit) => written.get(unit) ?? unit));
  }

  #read(units: readonly Buffer[]): Slice[] {
    for (const unit of units) {
      const type = nal.nalType(unit);
      if (type === nal.SPS) this.#sequences.set(nal.parameterSetId(unit) % 256, readSequenceSet(unit));
      else if (type === nal.PPS) this.#pictureSets.set(nal.parameterSetId(unit) % 256, Buffer.from(unit));
      else continue;
      this.#layouts.clear();
    }
    return units.filter(nal.isSlice).map((unit) => readSlice(unit, (id) => this.#layoutOf(id)));
  }

  #layoutOf(id: number): SliceLayout | undefined {
    const set = this.#pictureSets.get(id);
    if (set && !this.#layouts.has(id)) this.#layouts.set(id, readSliceLayout(set, this.#sequences));
    return this.#layouts.get(id);
  }

  #place({ frameNum, orderLsb, layout }: Slice, keeps: boolean): Picture {
    this.#origin ??= { frameNum, orderLsb };
    const number = this.#nextNumber;
    if (modulo(this.#origin.frameNum + number, layout.frameNumBits) !== frameNum) throw unsupported('a lost picture');
    // The count nearest to that of the last reference picture (H.264, 8.2.1.1).
    const previous = this.#references.at(-1)?.order ?? 0;
    const ahead = modulo(orderLsb - this.#origin.orderLsb - previous, layout.orderBits);
    const range = 2 ** layout.orderBits;
    const order = previous + (ahead > range / 2 ? ahead - range : ahead);
    if (keeps && order < 0) throw unsupported('timestamps that disagree with its order');
    return { number, order, outputNumber: keeps ? this.#nextOutputNumber : undefined };
  }

  #renumber(slice: Slice, picture: Picture, left: readonly Picture[]): Slice {
    const { frameNumBits, orderBits, maxReferences } = slice.layout;
    const number = this.#nextOutputNumber;
    const references = this.#references.filter(isKept);
    const initial = initialLists(references, picture, slice);
    const lists = finalLists(this.#references, picture, slice).map((list, index) => {
      const isInitial = list.every((entry, at) => entry === initial[index]?.[at]);
      const numbers = isInitial ? [] : list.map(({ outputNumber = 0 }) => outputNumber);
      // A step cannot be zero, so the same picture twice is a whole turn away.
      const steps = numbers.map((entry, at) => entry - (numbers[at - 1] ?? number) || -(2 ** frameNumBits));
      return { length: list.length, steps };
    });
    const removed = references.filter((other) => !left.includes(other));
    const slides = references.length === maxReferences && removed.length === 1 && removed[0] === references[0];
    return {
      ...slice,
      frameNum: modulo(number, frameNumBits),
      orderLsb: modulo(picture.order, orderBits),
      lists,
      removals:
        slides || removed.length === 0 ? undefined : removed.map(({ outputNumber = 0 }) => number - outputNumber),
    };
  }
}
