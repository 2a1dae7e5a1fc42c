import type { Packet, VideoStream } from '@hushcut/nut';
import { CutError } from '../../error.js';
import type { SeamStyle } from '../../video-track.js';
import { unlessBad } from '../bits.js';
import type { Bitstream, FrameTraits, SeamRules } from '../bitstream.js';
import { annexB, type NalConfig } from '../nal-framing.js';
import { ParameterSets, setsOfType, withSets } from '../parameter-sets.js';
import { fittedSeams } from './fitted-seams.js';
import { declaresAll, readHeader } from './header.js';
import * as nal from './nal.js';
import { renumber } from './renumber.js';
import { activeSets, readSlice } from './slice.js';
import { UnusedPictures } from './unused-pictures.js';

export class HevcBitstream implements Bitstream {
  readonly reorderLimit = 16;
  readonly seams: SeamRules;
  readonly fittedSeams: SeamRules;
  readonly #hasSetsInPackets: boolean;
  readonly #config: NalConfig;
  readonly #sets: ParameterSets;
  readonly #unused = new UnusedPictures();
  #hasEnded = false;
  /** Decoders skip the RASL pictures of the current group: the source was itself spliced there. */
  #isLinkBroken = false;

  constructor(stream: VideoStream, style: SeamStyle = {}) {
    const { setsInHeaderOnly = false } = style;
    const config = readHeader(stream, setsInHeaderOnly);
    this.#hasSetsInPackets = !setsInHeaderOnly;
    this.fittedSeams = fittedSeams(config, stream, style);
    this.#config = config;
    this.#sets = new ParameterSets(nal, config.parameterSets);
    this.seams = {
      extradataWith: () => stream.extradata && config.withSets(config.parameterSets),
      adopt: ({ data, keyframe }, { extradata }) => {
        const units = annexB.split(data).map(renumber);
        if (!keyframe || !extradata) return config.framing.join(units);
        return this.#withSets(units, annexB.split(extradata).filter(nal.isParameterSet).map(renumber));
      },
    };
  }

  quantiserOf(data: Buffer): number | undefined {
    return unlessBad(() => {
      const slice = this.#config.framing.split(data).find(nal.isSlice);
      return slice && readSlice(slice, activeSets(slice, this.#sets.inForce)).qp;
    });
  }

  inspect({ data }: Packet): FrameTraits {
    const units = this.#config.framing.split(data);
    const hasSets = this.#sets.update(units);
    const { inForce, fitsHeader } = this.#sets;
    const hasItsSets = this.#hasSetsInPackets || declaresAll(this.#config, inForce);
    const isCopyable = fitsHeader && hasItsSets && !units.some(nal.isEnhancement);
    const slice = units.find(nal.isSlice);
    this.#followLinks(units);
    if (!slice) return { isDisposable: false, isCopyable };
    this.#unused.follow(slice, inForce);
    if (nal.isRandomAccess(slice)) {
      const entry = {
        isOpen: nal.nalType(slice) === nal.CRA,
        canFollowAnything: true,
        withParameterSets: () => this.#withSets(units, inForce),
        toRestart: () => this.#withSets(units.map(nal.asSplicePoint), inForce),
      };
      return { entry, isDisposable: false, isCopyable };
    }
    const isOnTop = (sps: Buffer): boolean => nal.temporalId(slice) >= nal.highestTemporalId(sps);
    const isUnused = nal.isSubLayerNonReference(slice) && setsOfType(nal, inForce, nal.SPS).every(isOnTop);
    const isOnlyPicture = !hasSets && !units.some(nal.isEnd);
    const traits = { isDisposable: isUnused && isOnlyPicture, isCopyable };
    if (isOnlyPicture) this.#unused.watch(traits);
    return traits;
  }

  #followLinks(units: readonly Buffer[]): void {
    const slice = units.find(nal.isSlice);
    for (const unit of units) {
      if (nal.isEnd(unit)) this.#hasEnded = true;
      if (unit !== slice) continue;
      const type = nal.nalType(unit);
      if (nal.isRandomAccess(unit)) this.#isLinkBroken = type !== nal.CRA || this.#hasEnded;
      this.#hasEnded = false;
      if (this.#isLinkBroken && (type === nal.RASL_N || type === nal.RASL_R)) {
        throw new CutError('UNTRUSTED_PACKETS', 'some frames refer to a part of the video that is gone');
      }
    }
  }

  #withSets(units: readonly Buffer[], sets: readonly Buffer[]): Buffer {
    return this.#config.framing.join(withSets(nal, units, sets));
  }
}
