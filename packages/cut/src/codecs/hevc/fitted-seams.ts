import type { VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import type { SeamStyle } from '../../video-track.js';
import type { SeamRules } from '../bitstream.js';
import { annexB, editUnits, headerUnits, type NalConfig } from '../nal-framing.js';
import { onceForEach, seamPictureSetId, setsOfType, soleSequenceSet } from '../parameter-sets.js';
import { TimingMessages, type TimingSyntax } from '../timing-messages.js';
import { fitSlice, sequenceMisfit } from './fit-slice.js';
import { declaresAll } from './header.js';
import * as nal from './nal.js';
import { MAX_PICTURE_SET_ID, movePictureSet, readPictureSet } from './picture-set.js';
import { readSequenceSet, withoutWindow } from './sequence-set.js';
import { HevcStandIns } from './stand-ins.js';

/** The one message that must come before the timing messages, in a unit of its own. */
const ACTIVE_PARAMETER_SETS = 129;

export const TIMING_SYNTAX: TimingSyntax = {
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

/** How the slices of an encoder with these parameter sets are moved under the source's SPS. */
function findFit(sourceSets: readonly Buffer[], seamSets: readonly Buffer[]) {
  const target = readSequenceSet(soleSequenceSet(nal, sourceSets));
  const sps = readSequenceSet(soleSequenceSet(nal, seamSets));
  const fault = sequenceMisfit(sps, target);
  if (fault) throw mismatch(`the source's SPS cannot be shared: ${fault}`);
  const [unit] = setsOfType(nal, seamSets, nal.PPS);
  if (!unit) throw mismatch('a seam came back without a PPS');
  const pictureSetId = seamPictureSetId(nal, sourceSets, MAX_PICTURE_SET_ID);
  const pps = readPictureSet(unit);
  return { own: { sps, pps }, target, pictureSetId, pictureSet: movePictureSet(pps, pictureSetId, target) };
}

/** Rewrites an encoder's IDR and P pictures to run under the source's VPS and SPS, with only a PPS of their own. */
export function fittedSeams(config: NalConfig, stream: VideoStream, style: SeamStyle): SeamRules {
  const { framing, parameterSets } = config;
  const timing = new TimingMessages(TIMING_SYNTAX, stream);
  const fitOf = onceForEach((seam: VideoStream) => findFit(parameterSets, headerUnits(seam)));
  let declared: Buffer | undefined;

  /** Copied pictures also predict from what is cropped off, so a stand-in must have that too. */
  function uncrop(units: readonly Buffer[]): readonly Buffer[] {
    if (!style.usesStandIns) return units;
    const shared = setsOfType(nal, units, nal.SPS).filter((sps) => declaresAll(config, [sps]));
    return units.map((unit) => (shared.includes(unit) ? withoutWindow(readSequenceSet(unit)) : unit));
  }

  return {
    standIns: () => (style.usesStandIns ? new HevcStandIns(config) : undefined),
    decoderExtradata: () => config.withSets(uncrop(parameterSets)),
    forDecoder: (data) => editUnits(framing, data, uncrop),
    extradataWith(seam) {
      declared = fitOf(seam).pictureSet;
      return config.withSets([...parameterSets, declared].sort((a, b) => nal.nalType(a) - nal.nalType(b)));
    },
    adopt({ data, keyframe }, seam, place) {
      const { own, target, pictureSetId, pictureSet } = fitOf(seam);
      if (declared?.equals(pictureSet) === false) throw mismatch("a seam's PPS is not the trial's");
      const units = annexB.split(data).filter((unit) => !nal.isParameterSet(unit));
      if (!units.some(nal.isSlice)) throw mismatch('a seam came back with an empty frame');
      const sets = keyframe ? [...parameterSets.filter(nal.isParameterSet), pictureSet] : [];
      const fitted = units.map((unit) => (nal.isSlice(unit) ? fitSlice(unit, own, target, pictureSetId, place) : unit));
      return framing.join([...sets, ...fitted]);
    },
    join: (packet, frameRate) =>
      editUnits(framing, packet.data, (units) =>
        timing.mend(packet, units, frameRate).filter((unit) => !(style.setsInHeaderOnly && nal.isParameterSet(unit))),
      ),
  };
}
