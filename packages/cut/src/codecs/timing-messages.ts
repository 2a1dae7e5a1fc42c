import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import { BitWriter, unlessBad } from './bits.js';
import { type Delays, HrdSchedule } from './hrd-schedule.js';
import { type NalSyntax, setsOfType } from './parameter-sets.js';
import { BUFFERING_PERIOD, PICTURE_TIMING, type SeiMessage, takeMessages, writeSei } from './sei.js';
import type { Hrd, Timing } from './vui.js';

/** Where H.264 and HEVC differ in their timing messages. */
export interface TimingSyntax {
  readonly nal: NalSyntax;
  readTiming(sps: Buffer): Timing;
  /** Whether this is an SEI unit of the kind that timing messages are, or must precede. */
  isSei(unit: Buffer): boolean;
  /** The header of an SEI unit for this slice's picture. */
  seiHeader(slice: Buffer): Buffer;
  /** Writes what stands in a buffering period between the SPS's id and the initial delays. */
  writePeriodStart?(writer: BitWriter, hrd: Hrd): void;
  /** Whether the delays follow pic_struct in a picture timing message. */
  readonly isStructureFirst: boolean;
  /** The removal delay that a field of 0 stands for. */
  readonly leastRemovalTicks: number;
}

const endPayload = (writer: BitWriter): Buffer => (writer.bitCount % 8 === 0 ? writer : writer.stop()).toBuffer();

/**
 * Gives every picture of the output the buffering period and picture timing messages that its SPS demands. A seam has
 * none, and the delays in a copied picture's count from pictures that may be cut, so those are all written anew.
 */
export class TimingMessages {
  readonly #syntax: TimingSyntax;
  readonly #stream: VideoStream;
  #sps: Buffer | undefined;
  #timing: Timing | undefined;
  #schedule: HrdSchedule | undefined;

  constructor(syntax: TimingSyntax, stream: VideoStream) {
    this.#syntax = syntax;
    this.#stream = stream;
  }

  /** Takes every packet of the output in turn, with its units. A keyframe holds its SPS. Returns `units` if they are right. */
  mend({ pts, keyframe }: Packet, units: readonly Buffer[], frameRate: Rational): readonly Buffer[] {
    const syntax = this.#syntax;
    this.#follow(setsOfType(syntax.nal, units, syntax.nal.SPS)[0], frameRate);
    const timing = this.#timing;
    const slice = units.find(syntax.nal.isSlice);
    if (!slice || !timing || !(timing.hrd || timing.frameStructure)) return units;

    const header = syntax.seiHeader(slice);
    const { taken, left } = takeMessages(units, syntax.isSei, header.length, [BUFFERING_PERIOD, PICTURE_TIMING]);
    const stated = taken.find(({ type }) => type === PICTURE_TIMING)?.payload;
    if (stated && !timing.hrd) return units;

    const startsPeriod = keyframe || taken.some(({ type }) => type === BUFFERING_PERIOD);
    const { num, den } = this.#stream.timeBase;
    const bitCount = 8 * units.reduce((sum, unit) => sum + unit.length, 0);
    const delays = this.#schedule?.next({ shownSeconds: (pts * num) / den, bitCount, startsPeriod });
    const messages = [
      ...(startsPeriod ? this.#bufferingPeriod(timing, delays) : []),
      this.#pictureTiming(timing, delays, stated),
    ];
    const at = left.findIndex((unit) => syntax.isSei(unit) || syntax.nal.isSlice(unit));
    return left.toSpliced(at, 0, ...messages.flatMap((message) => writeSei(header, [message])));
  }

  #follow(sps: Buffer | undefined, frameRate: Rational): void {
    if (!sps || this.#sps?.equals(sps)) return;
    this.#sps = Buffer.from(sps);
    // Decoders pass over a VUI that is cut short, and so expect no messages.
    this.#timing = unlessBad(() => this.#syntax.readTiming(sps));
    const hrd = this.#timing?.hrd;
    this.#schedule = hrd && new HrdSchedule(hrd, frameRate.den / frameRate.num, this.#stream.decodeDelay ?? 0);
  }

  #bufferingPeriod({ sequenceId, hrd }: Timing, delays: Delays | undefined): SeiMessage[] {
    if (!hrd || !delays) return [];
    const writer = new BitWriter().ue('seq_parameter_set_id', sequenceId);
    this.#syntax.writePeriodStart?.(writer, hrd);
    for (const { delay, offset, bitCount } of delays.initial) {
      writer.u(bitCount, 'initial_cpb_removal_delay', delay).u(bitCount, 'initial_cpb_removal_delay_offset', offset);
    }
    return [{ type: BUFFERING_PERIOD, payload: endPayload(writer) }];
  }

  /** All but the delays is kept from the `stated` payload: how fields are shown, and any timecode. */
  #pictureTiming({ hrd, frameStructure }: Timing, delays: Delays | undefined, stated: Buffer | undefined): SeiMessage {
    const { isStructureFirst, leastRemovalTicks } = this.#syntax;
    const { bitCount = 0, value = 0 } = frameStructure ?? {};
    const delayBits = hrd ? hrd.removalDelayBits + hrd.outputDelayBits : 0;
    const fromBit = isStructureFirst ? bitCount : 0;
    const plain = new BitWriter().u(isStructureFirst ? 0 : delayBits, 'delays', 0).u(bitCount, 'pic_struct', value);
    plain.u(isStructureFirst ? delayBits : 0, 'delays', 0);
    const bytes = stated && 8 * stated.length >= plain.bitCount ? stated : endPayload(plain);
    if (!hrd || !delays) return { type: PICTURE_TIMING, payload: bytes };

    const writer = new BitWriter().copy({ bytes, fromBit: 0, toBit: fromBit });
    // The removal delay may pass its width, and then wraps.
    writer.u(hrd.removalDelayBits, 'cpb_removal_delay', Math.max(0, delays.removalTicks - leastRemovalTicks));
    writer.u(hrd.outputDelayBits, 'dpb_output_delay', delays.outputTicks);
    writer.copy({ bytes, fromBit: fromBit + delayBits, toBit: 8 * bytes.length });
    return { type: PICTURE_TIMING, payload: writer.toBuffer() };
  }
}
