import type { Packet, VideoStream } from '@hushcut/nut';
import { unlessBad } from '../bits.js';
import type { Bitstream, FrameTraits, GopCloser, SeamRules } from '../bitstream.js';
import { type NalConfig, readNalConfig } from '../nal-config.js';
import { annexB, editUnits } from '../nal-framing.js';
import { type ParameterSetSyntax, ParameterSets } from '../parameter-sets.js';
import { readAvcC } from './config.js';
import { H264FittedSeams, setsOf } from './fitted-seams.js';
import { H264GopCloser } from './gop-closer.js';
import { IdrIds } from './idr-ids.js';
import * as nal from './nal.js';
import { readSequenceSet, withReferenceRoom } from './sequence-set.js';
import { SliceReader } from './slice.js';

const syntax: ParameterSetSyntax = {
  keyOf(unit) {
    const type = nal.nalType(unit);
    return type === nal.SPS || type === nal.PPS ? type * 256 + (nal.parameterSetId(unit) % 256) : undefined;
  },
  isSequenceSet: (unit) => nal.nalType(unit) === nal.SPS,
};

export class H264Bitstream implements Bitstream {
  readonly reorderLimit = 16;
  readonly seams: SeamRules;
  readonly fittedSeams: H264FittedSeams;
  readonly #config: NalConfig;
  readonly #sets: ParameterSets;

  constructor(stream: VideoStream) {
    this.#config = readNalConfig(stream.extradata, readAvcC);
    this.#sets = new ParameterSets(syntax, this.#config.parameterSets);
    this.fittedSeams = new H264FittedSeams(this.#config, stream);
    const sourceSets = this.#sets.inForce;
    const seamSets = (seam: VideoStream): Buffer[] => {
      const counts = sourceSets.filter(syntax.isSequenceSet).map((unit) => readSequenceSet(unit).maxReferences);
      const room = Math.max(0, ...counts);
      return setsOf(seam).map((unit) => (syntax.isSequenceSet(unit) ? withReferenceRoom(unit, room) : unit));
    };
    const idrIds = new IdrIds();
    this.seams = {
      join: ({ data }) => editUnits(this.#config.framing, data, (units) => idrIds.separate(units)),
      // `avc1` promises that the header holds every set, and Apple's and Microsoft's decoders may look nowhere else.
      extradataWith: (seam) =>
        this.#config.withSets(new ParameterSets(syntax, [...seamSets(seam), ...sourceSets]).inForce),
      adopt: ({ data, keyframe }, seam) => {
        const units = [...annexB.split(data)].filter((unit) => !nal.isEncoderSignature(unit));
        return keyframe ? this.#withSets(units, seamSets(seam)) : this.#config.framing.join(units);
      },
    };
  }

  inspect({ data, keyframe }: Packet): FrameTraits {
    const units = [...this.#config.framing.split(data)];
    const hasSets = this.#sets.update(units);
    const { inForce, fitsHeader: isCopyable } = this.#sets;
    const slices = units.filter(nal.isSlice);
    // The key flag is not enough: containers also set it on pictures that do not reset the decoder.
    const isIdr = slices.some((unit) => nal.nalType(unit) === nal.IDR_SLICE);
    const recovers = (unit: Buffer): boolean =>
      nal.nalType(unit) === nal.SEI && Boolean(unlessBad(() => nal.isInstantRecovery(unit)));
    if (isIdr || (keyframe && units.some(recovers))) {
      const withParameterSets = (): Buffer => this.#withSets(units, inForce);
      const entry = { isOpen: !isIdr, canFollowAnything: isIdr, withParameterSets, toRestart: withParameterSets };
      const close = (): GopCloser | undefined => {
        const closer = new H264GopCloser(this.#config.framing);
        return closer.accepts(withParameterSets()) ? closer : undefined;
      };
      return { entry: isIdr ? entry : { ...entry, close }, isDisposable: false, isCopyable };
    }
    return { isDisposable: !hasSets && slices.length > 0 && !slices.some(nal.isReference), isCopyable };
  }

  quantiserOf(data: Buffer): number | undefined {
    const slices = unlessBad(() => new SliceReader(this.#sets.inForce).read([...this.#config.framing.split(data)]));
    return slices?.[0]?.qp;
  }

  #withSets(units: readonly Buffer[], sets: readonly Buffer[]): Buffer {
    return this.#config.framing.join(nal.withSets(units, sets));
  }
}
