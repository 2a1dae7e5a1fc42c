import type { Packet } from '@hushcut/nut';
import { CutError } from '../error.js';
import type { Bitstream } from './bitstream.js';
import { selfContainedEntry } from './flagged.js';

/** A seam would wait for its picture in vain. */
export const hiddenFrame = (): CutError => new CutError('UNTRUSTED_PACKETS', 'a video packet shows no frame');

/**
 * The rules that VP8, VP9 and AV1 share. Probabilities carry on from frame to frame, so a seam lasts up to the next
 * keyframe. Frames can be copied while the last `format` that `read` has found is that of the first.
 */
export function chainedRules(
  read: (packet: Packet) => { format: string | undefined; isEntry: boolean },
): Pick<Bitstream, 'reorderLimit' | 'inspect'> {
  let firstFormat: string | undefined;
  let isCopyable = true;
  return {
    reorderLimit: 0,
    inspect(packet) {
      const { format, isEntry } = read(packet);
      firstFormat ??= format;
      if (format !== undefined) isCopyable = format === firstFormat;
      return { entry: isEntry ? selfContainedEntry(packet.data, false) : undefined, isDisposable: false, isCopyable };
    },
  };
}
