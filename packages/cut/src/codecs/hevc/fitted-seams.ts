import type { Packet, Rational, VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import type { SeamStyle } from '../../video-track.js';
import type { FittedSeamRules, PicturePlace, StandIns } from '../bitstream.js';
import { annexB, editUnits, headerUnits, type NalConfig } from '../nal-framing.js';
import { seamPictureSetId, setsOfType, soleSequenceSet } from '../parameter-sets.js';
import { TimingMessages, type TimingSyntax } from '../timing-messages.js';
import { fitSlice, sequenceMisfit } from './fit-slice.js';
import { declaresAll } from './header.js';
import * as nal from './nal.js';
import { MAX_PICTURE_SET_ID, movePictureSet, readPictureSet } from './picture-set.js';
import { readSequenceSet, type SequenceSet, withoutWindow } from './sequence-set.js';
import type { ActiveSets } from './slice.js';
import { HevcStandIns } from './stand-ins.js';

/** The one message that must come before the timing messages, in a unit of its own. */
const ACTIVE_PARAMETER_SETS = 129;

const TIMING_SYNTAX: TimingSyntax = {
  nal,
  readTiming(sps) {
    const { id, vui } = readSequenceSet(sps);
    return { sequenceId: id, ...vui };
  },
  isSei: (unit) => nal.nalType(unit) === nal.PREFIX_SEI && unit[nal.HEADER_BYTES] !== ACTIVE_PARAMETER_SETS,
  seiHeader: (slice) => Buffer.of(nal.PREFIX_SEI << 1, nal.temporalId(slice) + 1),
  writePeriodStart(writer, { removalDelayBits }) {
    writer.flag('irap_cpb_params_present_flag', false).flag('concatenation_flag', false);
    writer.u(removalDelayBits, 'au_cpb_removal_delay_delta_minus1', 0);
  },
  isStructureFirst: true,
  leastRemovalTicks: 1,
};

/** How one encoder's slices are moved under the source's SPS. */
interface Fit {
  readonly own: ActiveSets;
  readonly target: SequenceSet;
  readonly pictureSetId: number;
  readonly pictureSet: Buffer;
}

/** Rewrites an encoder's IDR and P pictures to run under the source's VPS and SPS, with only a PPS of their own. */
export class HevcFittedSeams implements FittedSeamRules {
  readonly #config: NalConfig;
  readonly #hasSetsInPackets: boolean;
  readonly #usesStandIns: boolean;
  readonly #fits = new WeakMap<VideoStream, Fit>();
  readonly #timing: TimingMessages;
  #declared: Buffer | undefined;

  constructor(config: NalConfig, stream: VideoStream, { setsInHeaderOnly, usesStandIns = false }: SeamStyle) {
    this.#config = config;
    this.#timing = new TimingMessages(TIMING_SYNTAX, stream);
    this.#hasSetsInPackets = !setsInHeaderOnly;
    this.#usesStandIns = usesStandIns;
  }

  standIns(): StandIns | undefined {
    return this.#usesStandIns ? new HevcStandIns(this.#config) : undefined;
  }

  decoderExtradata(): Buffer {
    return this.#config.withSets(this.#uncrop(this.#config.parameterSets));
  }

  forDecoder(data: Buffer): Buffer {
    return editUnits(this.#config.framing, data, (units) => this.#uncrop(units));
  }

  extradataWith(seam: VideoStream): Buffer {
    this.#declared = this.#fit(seam).pictureSet;
    const units = [...this.#config.parameterSets, this.#declared];
    return this.#config.withSets(units.sort((a, b) => nal.nalType(a) - nal.nalType(b)));
  }

  adopt({ data, keyframe }: Packet, seam: VideoStream, place?: PicturePlace): Buffer {
    const { own, target, pictureSetId, pictureSet } = this.#fit(seam);
    if (this.#declared?.equals(pictureSet) === false) throw mismatch("a seam's PPS is not the trial's");
    const units = annexB.split(data).filter((unit) => !nal.isParameterSet(unit));
    if (!units.some(nal.isSlice)) throw mismatch('a seam came back with an empty frame');
    const sets = keyframe ? [...this.#config.parameterSets.filter(nal.isParameterSet), pictureSet] : [];
    const fitted = units.map((unit) => (nal.isSlice(unit) ? fitSlice(unit, own, target, pictureSetId, place) : unit));
    return this.#config.framing.join([...sets, ...fitted]);
  }

  join(packet: Packet, frameRate: Rational): Buffer {
    return editUnits(this.#config.framing, packet.data, (units) =>
      this.#timing.mend(packet, units, frameRate).filter((unit) => this.#hasSetsInPackets || !nal.isParameterSet(unit)),
    );
  }

  /** Copied pictures also predict from what is cropped off, so a stand-in must have that too. */
  #uncrop(units: readonly Buffer[]): readonly Buffer[] {
    if (!this.#usesStandIns) return units;
    const isShared = (unit: Buffer): boolean =>
      nal.isParameterSet(unit) && nal.nalType(unit) === nal.SPS && declaresAll(this.#config, [unit]);
    return units.map((unit) => (isShared(unit) ? withoutWindow(readSequenceSet(unit)) : unit));
  }

  #fit(seam: VideoStream): Fit {
    const fit = this.#fits.get(seam) ?? this.#findFit(headerUnits(seam));
    this.#fits.set(seam, fit);
    return fit;
  }

  #findFit(seamSets: readonly Buffer[]): Fit {
    const { parameterSets } = this.#config;
    const target = readSequenceSet(soleSequenceSet(nal, parameterSets));
    const sps = readSequenceSet(soleSequenceSet(nal, seamSets));
    const fault = sequenceMisfit(sps, target);
    if (fault) throw mismatch(`the source's SPS cannot be shared: ${fault}`);
    const [unit] = setsOfType(nal, seamSets, nal.PPS);
    if (!unit) throw mismatch('a seam came back without a PPS');
    const pictureSetId = seamPictureSetId(nal, parameterSets, MAX_PICTURE_SET_ID);
    const pps = readPictureSet(unit);
    return { own: { sps, pps }, target, pictureSetId, pictureSet: movePictureSet(pps, pictureSetId, target) };
  }
}
