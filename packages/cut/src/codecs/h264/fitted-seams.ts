import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import { unlessBad } from '../bits.js';
import type { FittedSeamRules, PicturePlace, StandIns } from '../bitstream.js';
import type { NalConfig } from '../nal-config.js';
import { annexB, editUnits } from '../nal-framing.js';
import { TimingMessages, type TimingSyntax } from '../timing-messages.js';
import { IdrIds } from './idr-ids.js';
import * as nal from './nal.js';
import { movePictureSet } from './picture-set.js';
import { readSequenceSet, readTiming, type SequenceSet } from './sequence-set.js';
import { SliceReader } from './slice.js';
import { writeSlice } from './slice-writer.js';
import { H264StandIns } from './stand-ins.js';

/** Encoders leave the ids from here up alone. */
const FIRST_SEAM_ID = 15;

const TIMING_SYNTAX: TimingSyntax = {
  isSequenceSet: (unit) => nal.nalType(unit) === nal.SPS,
  readTiming,
  isSlice: nal.isSlice,
  isSei: (unit) => nal.nalType(unit) === nal.SEI,
  seiHeader: () => Buffer.of(nal.SEI),
  isStructureFirst: false,
  leastRemovalTicks: 0,
};

export const setsOf = ({ extradata }: VideoStream): Buffer[] =>
  extradata ? [...annexB.split(extradata)].filter(nal.isParameterSet) : [];
const ofType = (units: readonly Buffer[], type: number): Buffer[] => units.filter((unit) => nal.nalType(unit) === type);

/**
 * Rewrites an encoder's IDR and P pictures to run under the source's SPS, with only a PPS of their own. The encoder must
 * use one reference, and with CAVLC no I_PCM macroblock.
 */
export class H264FittedSeams implements FittedSeamRules {
  readonly #config: NalConfig;
  readonly #idrIds = new IdrIds();
  readonly #timing: TimingMessages;
  #target: { readonly sps: SequenceSet; readonly ppsId: number } | undefined;

  constructor(config: NalConfig, stream: VideoStream) {
    this.#config = config;
    this.#timing = new TimingMessages(TIMING_SYNTAX, stream);
  }

  standIns(): StandIns {
    return new H264StandIns(this.#config, this.#readTarget().sps);
  }

  extradataWith(seam: VideoStream): Buffer {
    return this.#config.withSets(this.#sets(seam));
  }

  adopt({ data }: Packet, seam: VideoStream, place: PicturePlace | undefined): Buffer {
    const { sps, ppsId } = this.#readTarget();
    const slices = new SliceReader(setsOf(seam)).read([...annexB.split(data)]);
    const units = slices.map((slice) => {
      if (slice.sps.format !== sps.format || slice.sps.hasScalingLists)
        throw mismatch("x264 cannot match the source's size");
      const isChained = slice.idrId === undefined && slice.lists.length < 2 && (slice.lists[0]?.length ?? 1) === 1;
      if (!place || !nal.isReference(slice.unit) || (place.number === 0 ? slice.idrId === undefined : !isChained)) {
        throw mismatch('a seam is not an IDR picture and a plain chain of P pictures');
      }
      const { number: frameNum, order: orderLsb, anchor, longTermReference: longTermIndex } = place;
      const step = longTermIndex === undefined ? anchor && -anchor : { longTermIndex };
      const lists = step ? slice.lists.map(() => ({ length: 1, steps: [step] })) : slice.lists;
      return writeSlice({ ...slice, sps, pps: { ...slice.pps, id: ppsId }, frameNum, orderLsb, lists, marking: place });
    });
    if (units.length === 0) throw mismatch('a seam came back with an empty frame');
    const sets = place?.number === 0 ? this.#sets(seam) : place?.anchor ? this.#sets(seam).slice(-1) : [];
    return this.#config.framing.join([...sets, ...units]);
  }

  join(packet: Packet, frameRate: Rational): Buffer {
    return editUnits(this.#config.framing, packet.data, (units) =>
      this.#timing.mend(packet, this.#idrIds.separate(units), frameRate),
    );
  }

  #sets(seam: VideoStream): Buffer[] {
    const { sps, ppsId } = this.#readTarget();
    const own = ofType(setsOf(seam), nal.PPS).map((pps) => movePictureSet(pps, ppsId, sps));
    return [...this.#config.parameterSets.filter(nal.isParameterSet), ...own];
  }

  #readTarget(): { readonly sps: SequenceSet; readonly ppsId: number } {
    if (this.#target) return this.#target;
    const { parameterSets } = this.#config;
    const [unit, ...others] = ofType(parameterSets, nal.SPS);
    if (!unit || others.some((other) => !other.equals(unit)))
      throw mismatch('the header does not hold exactly one SPS');
    const sps = unlessBad(() => readSequenceSet(unit));
    if (sps && !sps.hasOnlyFrames) throw mismatch('the video is interlaced');
    if (!sps?.isPlain || sps.maxReferences === 0) {
      throw mismatch('the SPS is not understood, or has no reference frames or an unusual order count');
    }
    const taken = ofType(parameterSets, nal.PPS).map(nal.parameterSetId);
    const ppsId = Math.max(FIRST_SEAM_ID - 1, ...taken) + 1;
    if (ppsId > 255) throw mismatch('the header leaves no id for another PPS');
    this.#target = { sps, ppsId };
    return this.#target;
  }
}
