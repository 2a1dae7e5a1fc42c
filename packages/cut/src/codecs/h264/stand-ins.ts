import { unlessBad } from '../bits.js';
import type { PicturePlace, StandIns } from '../bitstream.js';
import type { NalConfig } from '../nal-config.js';
import * as nal from './nal.js';
import { admit, nextNumber, type OutputBuffer, type OutputPicture, renumber } from './output-buffer.js';
import { type TrackedPicture, track } from './references.js';
import type { SequenceSet } from './sequence-set.js';
import { SliceReader } from './slice.js';

interface SourcePacket {
  readonly units: readonly Buffer[];
  /** Absent from a header that is not understood up to the next IDR picture. */
  readonly tracked: TrackedPicture | undefined;
  /** The PPSs in force for it, once any has changed in band. The last change may be in a packet that is cut. */
  readonly changedSets: readonly Buffer[];
}

/** Numbers a seam's pictures so that they can take the place of the source's, and then renumbers the source's. */
export class H264StandIns implements StandIns {
  readonly #config: NalConfig;
  readonly #sps: SequenceSet;
  readonly #reader: SliceReader;
  #packets: SourcePacket[] = [];
  #last: TrackedPicture | undefined;
  #buffer: OutputBuffer = [];
  /** From the source's order counts to the output's. Absent where frames were left out since the last stand-in. */
  #orderOffset: number | undefined;
  #anchor: OutputPicture | undefined;
  #hasChangedPps = false;

  constructor(config: NalConfig, sps: SequenceSet) {
    this.#config = config;
    this.#sps = sps;
    this.#reader = new SliceReader(config.parameterSets);
  }

  follow(packets: readonly Buffer[]): void {
    this.#packets = packets.map((data) => {
      const units = [...this.#config.framing.split(data)];
      const tracked = unlessBad(() => track(this.#reader.read(units), this.#last));
      // Stand-ins run under the header's SPS, so pictures under one that came in band cannot follow them.
      this.#last = tracked?.isComplete && !this.#hasOtherSet(nal.SPS) ? tracked : undefined;
      this.#hasChangedPps ||= this.#hasOtherSet(nal.PPS);
      const changedSets = this.#hasChangedPps ? this.#reader.sets.filter((unit) => nal.nalType(unit) === nal.PPS) : [];
      return { units, tracked: this.#last, changedSets };
    });
  }

  skip(): void {
    this.#orderOffset = undefined;
  }

  get hasAnchor(): boolean {
    return this.#anchor !== undefined;
  }

  pass(isUnchanged: boolean): void {
    const references = isUnchanged ? (this.#last?.after ?? []) : [];
    this.skip();
    this.#setCopied(references.map((source) => ({ ...source, source, isStandIn: false })));
  }

  place(index: number, start?: 'keyframe' | 'anchored'): PicturePlace {
    const source = this.#packets[index]?.tracked?.picture;
    const earlier = start === 'keyframe' ? [] : this.#buffer;
    const previous = start === 'anchored' ? this.#anchor : earlier.at(-1);
    const lastOrder = previous?.order ?? -2;
    const step = source && this.#orderOffset !== undefined ? source.order + this.#orderOffset - lastOrder : 0;
    const isSequel = !start && step > 0 && this.#canStep(step);
    const order = lastOrder + (isSequel ? step : 2);
    this.#orderOffset = source && order - source.order;

    const number = nextNumber(earlier);
    // Across a break, order counts no longer say how far apart two pictures are, so no earlier one is of use.
    const sourceKeeps = isSequel ? (this.#last?.after ?? []) : [];
    const { buffer, removals } = admit(earlier, { number, order, source, isStandIn: true }, sourceKeeps, this.#sps);
    this.#buffer = buffer;
    this.#anchor = undefined;
    return { number, order, removals, anchor: start === 'anchored' && previous ? number - previous.number : undefined };
  }

  copy(): Buffer[] | undefined {
    const orderOffset = this.#orderOffset;
    let buffer = this.#buffer;
    if (orderOffset === undefined) return undefined;
    const isFirst = buffer.at(-1)?.isStandIn;
    const copied: Buffer[] = [];
    for (const { units, tracked, changedSets } of this.#packets) {
      const isHeld = (picture: unknown): boolean => buffer.some(({ source }) => source === picture);
      if (!tracked?.before.length || !tracked.before.every(isHeld)) return undefined;
      const next = unlessBad(() => renumber(buffer, tracked, units, orderOffset));
      if (!next) return undefined;
      buffer = next.buffer;
      const sets = isFirst && copied.length === 0 ? changedSets : [];
      copied.push(this.#config.framing.join(sets.length > 0 ? nal.withSets(next.units, sets) : next.units));
    }
    this.#setCopied(buffer);
    return copied;
  }

  /** Whether a decoder can tell an order count from that of the last reference picture, this far before it. */
  #canStep(step: number): boolean {
    return this.#sps.orderType === 2 || step < 2 ** (this.#sps.orderBits - 1);
  }

  #setCopied(buffer: OutputBuffer): void {
    const lastShown = Math.max(...this.#packets.map(({ tracked }) => tracked?.picture.order ?? Number.NaN));
    const anchor = buffer.find(({ source }) => source?.order === lastShown);
    this.#buffer = buffer;
    this.#anchor = anchor && this.#canStep(anchor.order + 2 - (buffer.at(-1)?.order ?? 0)) ? anchor : undefined;
  }

  /** Whether a set of this type is in force that the header does not hold. */
  #hasOtherSet(type: number): boolean {
    const isKnown = (unit: Buffer): boolean => this.#config.parameterSets.some((known) => known.equals(unit));
    return this.#reader.sets.some((unit) => nal.nalType(unit) === type && !isKnown(unit));
  }
}
