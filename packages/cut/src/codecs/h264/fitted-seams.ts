import type { VideoStream } from '@hushcut/nut';
import { mismatch } from '../../error.js';
import { unlessBad } from '../bits.js';
import type { PicturePlace, SeamRules } from '../bitstream.js';
import { annexB, editUnits, headerUnits, type NalConfig } from '../nal-framing.js';
import { onceForEach, seamPictureSetId, setsOfType, soleSequenceSet } from '../parameter-sets.js';
import { TimingMessages, type TimingSyntax } from '../timing-messages.js';
import { IdrIds } from './idr-ids.js';
import * as nal from './nal.js';
import { movePictureSet } from './picture-set.js';
import { readSequenceSet } from './sequence-set.js';
import { readSlices, type Slice } from './slice.js';
import { writeSlice } from './slice-writer.js';
import { H264StandIns } from './stand-ins.js';
import { readTiming } from './vui.js';

export const TIMING_SYNTAX: TimingSyntax = {
  nal,
  readTiming,
  isSei: nal.isSei,
  seiHeader: () => Buffer.of(nal.SEI),
  isStructureFirst: false,
  leastRemovalTicks: 0,
};

/** The source's SPS, and the id for the seams' PPS. */
const targetOf = onceForEach((sourceSets: readonly Buffer[]) => {
  const unit = soleSequenceSet(nal, sourceSets);
  const sps = unlessBad(() => readSequenceSet(unit));
  if (sps && !sps.hasOnlyFrames) throw mismatch('the video is interlaced');
  if (!sps?.isPlain || sps.maxReferences === 0) {
    throw mismatch('the SPS is not understood, or has no reference frames or an unusual order count');
  }
  return { sps, ppsId: seamPictureSetId(nal, sourceSets, 255) };
});

function fitSlice(slice: Slice, { sps, ppsId }: ReturnType<typeof targetOf>, place: PicturePlace | undefined): Buffer {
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
}

/**
 * Rewrites an encoder's IDR and P pictures to run under the source's SPS, with only a PPS of their own. The encoder must
 * use one reference, and with CAVLC no I_PCM macroblock.
 */
export function fittedSeams(config: NalConfig, stream: VideoStream): SeamRules {
  const { framing, parameterSets } = config;
  const idrIds = new IdrIds();
  const timing = new TimingMessages(TIMING_SYNTAX, stream);

  function setsWith(seam: VideoStream): Buffer[] {
    const { sps, ppsId } = targetOf(parameterSets);
    const own = setsOfType(nal, headerUnits(seam), nal.PPS).map((pps) => movePictureSet(pps, ppsId, sps));
    return [...parameterSets.filter(nal.isParameterSet), ...own];
  }

  return {
    standIns: () => new H264StandIns(config, targetOf(parameterSets).sps),
    extradataWith: (seam) => config.withSets(setsWith(seam)),
    adopt({ data }, seam, place) {
      const target = targetOf(parameterSets);
      const units = readSlices(annexB.split(data), headerUnits(seam)).map((slice) => fitSlice(slice, target, place));
      if (units.length === 0) throw mismatch('a seam came back with an empty frame');
      const sets = place?.number === 0 ? setsWith(seam) : place?.anchor ? setsWith(seam).slice(-1) : [];
      return framing.join([...sets, ...units]);
    },
    join: (packet, frameRate) =>
      editUnits(framing, packet.data, (units) => timing.mend(packet, idrIds.separate(units), frameRate)),
  };
}
