import type { Packet, VideoStream } from '@hushcut/nut';
import type { Bitstream, EntryPoint, FrameTraits, SeamRules } from './bitstream.js';

/** `intra`: every frame stands alone. `open`: B frames reach back across one. */
export type GopKind = 'intra' | 'open';

/** For a codec whose keyframes need no header: an encoder's packets go in as they are. */
export function plainSeams({ extradata }: VideoStream): SeamRules {
  return { extradataWith: () => extradata, adopt: ({ data }) => data };
}

/** A keyframe that holds all that a decoder needs. */
export function selfContainedEntry(data: Buffer, isOpen: boolean): EntryPoint {
  return { isOpen, canFollowAnything: true, withParameterSets: () => data, toRestart: () => data };
}

/** The rules of a codec whose key flag says all there is to know. */
export class FlaggedBitstream implements Bitstream {
  readonly reorderLimit: number;
  readonly seams?: SeamRules;
  readonly #groups: GopKind;

  constructor(groups: GopKind, stream: VideoStream) {
    if (groups === 'intra') this.seams = plainSeams(stream);
    this.#groups = groups;
    this.reorderLimit = groups === 'open' ? 2 : 0;
  }

  inspect({ keyframe, data }: Packet): FrameTraits {
    const isIntra = this.#groups === 'intra';
    if (!keyframe && !isIntra) return { isDisposable: false, isCopyable: true };
    const entry = selfContainedEntry(data, this.#groups === 'open');
    return { entry, isDisposable: isIntra, isCopyable: true };
  }
}
