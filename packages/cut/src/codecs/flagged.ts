import type { Packet } from '@hushcut/nut';
import type { Bitstream, FrameTraits } from './bitstream.js';

/** `intra`: every frame stands alone. `closed`: a keyframe starts afresh. `open`: B frames reach back across one. */
export type GroupKind = 'intra' | 'closed' | 'open';

/** The rules of a codec whose key flag says all there is to know. */
export class FlaggedBitstream implements Bitstream {
  readonly reorderLimit: number;
  readonly #groups: GroupKind;

  constructor(groups: GroupKind) {
    this.#groups = groups;
    this.reorderLimit = groups === 'open' ? 2 : 0;
  }

  inspect({ keyframe, data }: Packet): FrameTraits {
    const isIntra = this.#groups === 'intra';
    if (!keyframe && !isIntra) return { isDisposable: false, isCopyable: true };
    const unchanged = (): Buffer => data;
    const isOpen = this.#groups === 'open';
    const entry = { isOpen, canFollowAnything: true, withParameterSets: unchanged, toRestart: unchanged };
    return { entry, isDisposable: isIntra, isCopyable: true };
  }
}
