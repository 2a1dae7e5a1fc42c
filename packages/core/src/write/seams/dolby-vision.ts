import type { SeamStyle } from '@hushcut/cut';
import { rpuHeaderIn } from '@hushcut/cut/internal';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import { dolbyVisionBox, readPictureBoxes } from '@hushcut/ffmpeg/internal';
import type { Packet, VideoStream } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';

/** The one profile that is ordinary HEVC (HDR10, SDR or HLG) with nothing added but RPUs. */
const COMPATIBLE_PROFILE = 8;

/** What a copy of an HEVC track does with its Dolby Vision, if it has any. `first` is its header and first packet. */
export async function planDolbyVision(
  recording: Recording,
  stream: VideoStreamInfo,
  first: { readonly stream: VideoStream; readonly packet: Packet },
  canDeclare: boolean,
): Promise<Pick<SeamStyle, 'dolbyVision'> | { readonly obstacle: string }> {
  const obstacle = 'seams cannot carry this profile of Dolby Vision';
  if (stream.codecTag?.startsWith('dv')) return { obstacle };
  const rpu = rpuHeaderIn(first.stream, first.packet);
  const record = dolbyVisionBox(await readPictureBoxes(recording, stream), stream)?.body;
  if (!record) return rpu?.isOptional ? { dolbyVision: 'drop' } : {};

  const profile = record.readUInt8(2) >> 1;
  const hasEnhancementLayer = (record.readUInt8(3) & 0b010) !== 0;
  const compatibilityId = record.readUInt8(4) >> 4;
  if (profile !== COMPATIBLE_PROFILE || hasEnhancementLayer || compatibilityId === 0) return { obstacle };
  // Compressed display data leans on earlier frames, which may be cut.
  const isCompressed = (record.readUInt8(4) & 0b1100) !== 0 || stream.dolbyVision?.isCompressed;
  return { dolbyVision: canDeclare && rpu?.isOptional && !isCompressed ? 'keep' : 'drop' };
}
