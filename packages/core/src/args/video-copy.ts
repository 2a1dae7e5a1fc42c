import { type Container, hasSampleEntries } from '../output/containers.js';
import { isInterlaced } from '../plan/packet-trust.js';
import type { VideoStreamInfo } from '../probe/types.js';
import { streamOptions } from './common.js';
import { lookOf } from './picture.js';
import { needsSeams } from './seam.js';

/** Output options that copy the cutter's `index`th video stream, restoring what only its container said about it. */
export function videoCopyArgs(stream: VideoStreamInfo, index: number, container: Container): string[] {
  const { flags: _forEncoders, ...colours } = lookOf(stream).options;
  return streamOptions(`v:${index}`, {
    c: 'copy',
    ...(stream.codec !== 'h264' && colours),
    ...(!needsSeams(stream) && isInterlaced(stream) && { field_order: stream.fieldOrder }),
    // Under any other tag, parameter sets may not come in the packets.
    ...(stream.codec === 'hevc' && hasSampleEntries(container) && { tag: 'hev1' }),
  });
}
