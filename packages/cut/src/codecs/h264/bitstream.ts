import type { Packet, VideoStream } from '@hushcut/nut';
import { unlessBad } from '../bits.js';
import type { Bitstream, FrameTraits, GopCloser, SeamRules } from '../bitstream.js';
import { annexB, editUnits, headerUnits, type NalConfig, readNalConfig } from '../nal-framing.js';
import { ParameterSets, setsOfType, withSets } from '../parameter-sets.js';
import { readAvcC } from './config.js';
import { fittedSeams } from './fitted-seams.js';
import { closeGop } from './gop-closer.js';
import { IdrIds } from './idr-ids.js';
import * as nal from './nal.js';
import { readSequenceSet } from './sequence-set.js';
import { readSlices } from './slice.js';
import { withReferenceRoom } from './vui.js';

export class H264Bitstream implements Bitstream {
  readonly reorderLimit = 16;
  readonly seams: SeamRules;
  readonly fittedSeams: SeamRules;
  readonly #config: NalConfig;
  readonly #sets: ParameterSets;

  constructor(stream: VideoStream) {
    this.#config = readNalConfig(stream.extradata, readAvcC);
    this.#sets = new ParameterSets(nal, this.#config.parameterSets);
    this.fittedSeams = fittedSeams(this.#config, stream);
    const sourceSets = this.#sets.inForce;
    const seamSets = (seam: VideoStream): Buffer[] => {
      const counts = setsOfType(nal, sourceSets, nal.SPS).map((unit) => readSequenceSet(unit).maxReferences);
      const room = Math.max(0, ...counts);
      const sets = headerUnits(seam).filter(nal.isParameterSet);
      return sets.map((unit) => (nal.nalType(unit) === nal.SPS ? withReferenceRoom(unit, room) : unit));
    };
    const idrIds = new IdrIds();
    this.seams = {
      join: ({ data }) => editUnits(this.#config.framing, data, (units) => idrIds.separate(units)),
      // `avc1` promises that the header holds every set, and Apple's and Microsoft's decoders may look nowhere else.
      extradataWith: (seam) =>
        this.#config.withSets(new ParameterSets(nal, [...seamSets(seam), ...sourceSets]).inForce),
      adopt: ({ data, keyframe }, seam) => {
        const units = annexB.split(data).filter((unit) => !nal.isEncoderSignature(unit));
        return keyframe ? this.#withSets(units, seamSets(seam)) : this.#config.framing.join(units);
      },
    };
  }

  inspect({ data, keyframe }: Packet): FrameTraits {
    const units = this.#config.framing.split(data);
    const hasSets = this.#sets.update(units);
    const { inForce, fitsHeader: isCopyable } = this.#sets;
    const slices = units.filter(nal.isSlice);
    // The key flag is not enough: containers also set it on pictures that do not reset the decoder.
    const isIdr = slices.some(nal.isIdr);
    if (isIdr || (keyframe && units.some((unit) => unlessBad(() => nal.isInstantRecovery(unit))))) {
      const withParameterSets = (): Buffer => this.#withSets(units, inForce);
      const entry = { isOpen: !isIdr, canFollowAnything: isIdr, withParameterSets, toRestart: withParameterSets };
      const close = (): GopCloser | undefined => closeGop(this.#config.framing, withParameterSets());
      return { entry: isIdr ? entry : { ...entry, close }, isDisposable: false, isCopyable };
    }
    return { isDisposable: !hasSets && slices.length > 0 && !slices.some(nal.isReference), isCopyable };
  }

  quantiserOf(data: Buffer): number | undefined {
    return unlessBad(() => readSlices(this.#config.framing.split(data), this.#sets.inForce)[0]?.qp);
  }

  #withSets(units: readonly Buffer[], sets: readonly Buffer[]): Buffer {
    return this.#config.framing.join(withSets(nal, units, sets));
  }
}
