import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import { unlessBad } from '../bits.js';
import type { FittedSeamRules, PicturePlace, StandIns } from '../bitstream.js';
import { annexB, editUnits, headerUnits, type NalConfig } from '../nal-framing.js';
import { seamPictureSetId, setsOfType, soleSequenceSet } from '../parameter-sets.js';
import { TimingMessages, type TimingSyntax } from '../timing-messages.js';
import { IdrIds } from './idr-ids.js';
import * as nal from './nal.js';
import { movePictureSet } from './picture-set.js';
import { readSequenceSet, type SequenceSet } from './sequence-set.js';
import { readSlices } from './slice.js';
import { writeSlice } from './slice-writer.js';
import { H264StandIns } from './stand-ins.js';
import { readTiming } from './vui.js';

const TIMING_SYNTAX: TimingSyntax = {
  nal,
  readTiming,
  isSei: (unit) => nal.nalType(unit) === nal.SEI,
  seiHeader: () => Buffer.of(nal.SEI),
  isStructureFirst: false,
  leastRemovalTicks: 0,
};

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
    const slices = readSlices(annexB.split(data), headerUnits(seam));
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
    const own = setsOfType(nal, headerUnits(seam), nal.PPS).map((pps) => movePictureSet(pps, ppsId, sps));
    return [...this.#config.parameterSets.filter(nal.isParameterSet), ...own];
  }

  #readTarget(): { readonly sps: SequenceSet; readonly ppsId: number } {
    if (this.#target) return this.#target;
    const { parameterSets } = this.#config;
    const unit = soleSequenceSet(nal, parameterSets);
    const sps = unlessBad(() => readSequenceSet(unit));
    if (sps && !sps.hasOnlyFrames) throw mismatch('the video is interlaced');
    if (!sps?.isPlain || sps.maxReferences === 0) {
      throw mismatch('the SPS is not understood, or has no reference frames or an unusual order count');
    }
    this.#target = { sps, ppsId: seamPictureSetId(nal, parameterSets, 255) };
    return this.#target;
  }
}
