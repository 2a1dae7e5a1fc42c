import type { VideoStream } from '@hushcut/nut';
import type { Bitstream, EntryPoint, SeamRules } from './bitstream.js';

/** `intra`: every frame stands alone. `open`: B frames reach back across one. */
type GopKind = 'intra' | 'open';

/** For a codec whose keyframes need no header: an encoder's packets go in as they are. */
export function plainSeams({ extradata }: VideoStream): SeamRules {
  return { extradataWith: () => extradata, adopt: ({ data }) => data };
}

/** A keyframe that holds all that a decoder needs. */
export function selfContainedEntry(data: Buffer, isOpen: boolean): EntryPoint {
  return { isOpen, canFollowAnything: true, withParameterSets: () => data, toRestart: () => data };
}

/** The rules of a codec whose key flag says all there is to know. */
export function flaggedBitstream(groups: GopKind, stream: VideoStream): Bitstream {
  const isIntra = groups === 'intra';
  return {
    reorderLimit: isIntra ? 0 : 2,
    seams: isIntra ? plainSeams(stream) : undefined,
    inspect({ keyframe, data }) {
      const entry = keyframe || isIntra ? selfContainedEntry(data, !isIntra) : undefined;
      return { entry, isDisposable: isIntra, isCopyable: true };
    },
  };
}
