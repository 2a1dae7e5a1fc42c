import { unlessBad } from '../bits.js';
import type { PicturePlace, StandIns } from '../bitstream.js';
import type { NalConfig } from '../nal-framing.js';
import { ParameterSets, setsOfType, withSets } from '../parameter-sets.js';
import * as nal from './nal.js';
import { admit, nextNumber, type OutputBuffer, type OutputPicture, renumber } from './output-buffer.js';
import { finalLists, isLongTerm, type Picture, type Reference, type TrackedPicture, track } from './references.js';
import type { SequenceSet } from './sequence-set.js';
import { readSlices } from './slice.js';

/**
 * A long-term reference may never be used again, so copying does not wait for one that has been idle for this many
 * pictures. If it is used after all, another seam starts; this also keeps such seams apart.
 */
const IDLE_PICTURES = 25;

interface SourcePacket {
  readonly units: readonly Buffer[];
  /** Absent from a header that is not understood up to the next IDR picture. */
  readonly tracked: TrackedPicture | undefined;
  /** The PPSs in force for it, once any has changed in band. The last change may be in a packet that is cut. */
  readonly changedSets: readonly Buffer[];
}

/**
 * Numbers a seam's pictures so that they can take the place of the source's, and then renumbers the source's.
 *
 * A seam is a plain chain of P pictures, each with the order count of the frame that it stands in for. It lasts until
 * the source refers only to frames after the cut: one frame without B-frames, and about seven with. Copied slices then
 * get a new frame_num, reference lists and marking. A stand-in takes its frame's long-term index, and the long-term
 * references from before a cut (Zoom keeps earlier screens in them) outlast an anchored seam.
 *
 * ffmpeg forgives some faults in these fields. To check a change against JM, the reference decoder:
 *
 *     ffmpeg -i cut.mp4 -an -c copy cut.h264
 *     ldecod -p InputFile=cut.h264 -p OutputFile=jm.yuv -p RefFile=none -p Silent=1
 *     ffmpeg -i cut.h264 -fps_mode passthrough -f rawvideo - | cmp - jm.yuv
 */
export class H264StandIns implements StandIns {
  hasLongTermReferences = false;
  readonly #config: NalConfig;
  readonly #sps: SequenceSet;
  readonly #sets: ParameterSets;
  /** For a picture of the source, the number of the last that predicted from it while there were long-term references. */
  readonly #lastUses = new WeakMap<Picture, number>();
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
    this.#sets = new ParameterSets(nal, config.parameterSets);
  }

  follow(packets: readonly Buffer[]): void {
    this.#packets = packets.map((data) => {
      const units = this.#config.framing.split(data);
      const tracked = unlessBad(() => {
        this.#sets.update(units);
        return track(readSlices(units, this.#sets.inForce), this.#last);
      });
      // Stand-ins run under the header's SPS, so pictures under one that came in band cannot follow them.
      this.#last = tracked?.isComplete && !this.#hasOtherSet(nal.SPS) ? tracked : undefined;
      if (this.#last?.before.some(isLongTerm)) this.#noteUses(this.#last);
      this.hasLongTermReferences ||= Boolean(this.#last?.after.some(isLongTerm));
      this.#hasChangedPps ||= this.#hasOtherSet(nal.PPS);
      const changedSets = this.#hasChangedPps ? setsOfType(nal, this.#sets.inForce, nal.PPS) : [];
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
    this.#setCopied(references.map((reference) => ({ ...reference, isStandIn: false })));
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
    // Across a break, order counts no longer say how far apart two pictures are. Only long-term references do without.
    const sourceKeeps = (this.#last?.after ?? []).filter((other) => isSequel || isLongTerm(other));
    const { buffer, marking } = admit(earlier, { number, order, source, isStandIn: true }, sourceKeeps, this.#sps);
    this.#buffer = buffer;
    this.#anchor = undefined;
    const anchor = start === 'anchored' && previous ? number - previous.number : undefined;
    return { number, order, anchor, longTermReference: previous?.longTermIndex, ...marking };
  }

  copy(): Buffer[] | undefined {
    const orderOffset = this.#orderOffset;
    let buffer = this.#buffer;
    if (orderOffset === undefined) return undefined;
    const isFirst = buffer.at(-1)?.isStandIn;
    const copied: Buffer[] = [];
    for (const { units, tracked, changedSets } of this.#packets) {
      const isHeld = ({ source }: Reference): boolean => buffer.some((other) => other.source === source);
      if (!tracked?.before.length) return undefined;
      if (!tracked.before.every((other) => isHeld(other) || this.#isIdle(other, tracked.picture))) return undefined;
      const next = unlessBad(() => renumber(buffer, tracked, units, orderOffset));
      if (!next) return undefined;
      buffer = next.buffer;
      const sets = isFirst && copied.length === 0 ? changedSets : [];
      copied.push(this.#config.framing.join(sets.length > 0 ? withSets(nal, next.units, sets) : next.units));
    }
    this.#setCopied(buffer);
    return copied;
  }

  #noteUses(tracked: TrackedPicture): void {
    for (const used of tracked.slices.flatMap((slice) => finalLists(tracked, slice).flat())) {
      if (used) this.#lastUses.set(used, tracked.picture.number);
    }
  }

  #isIdle(reference: Reference, current: Picture): boolean {
    const lastUse = (reference.source && this.#lastUses.get(reference.source)) ?? reference.number;
    return isLongTerm(reference) && current.number - lastUse > IDLE_PICTURES;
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
    return !setsOfType(nal, this.#sets.inForce, type).every(isKnown);
  }
}
