import type { SeamStyle } from '@hushcut/cut';
import { rpuHeaderIn } from '@hushcut/cut/internal';
import type { DolbyVisionRecord, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Packet, VideoStream } from '@hushcut/nut';
import type { Recording } from '../job/tracks.js';
import { type PictureBox, sourcePictureBoxes } from './mp4-picture.js';

const RECORD_BYTES = 24;
/** The one profile that is ordinary HEVC (HDR10, SDR or HLG) with nothing added but RPUs. */
const COMPATIBLE_PROFILE = 8;

function recordBytes({ profile, level, hasEnhancementLayer, compatibilityId }: DolbyVisionRecord): Buffer {
  const bytes = Buffer.alloc(RECORD_BYTES);
  bytes.writeUInt8(1, 0);
  // The last three bits say that there are RPUs, an enhancement layer and a base layer.
  bytes.writeUInt16BE(((profile & 127) << 9) | ((level & 63) << 3) | (hasEnhancementLayer ? 0b111 : 0b101), 2);
  bytes.writeUInt8((compatibilityId & 15) << 4, 4);
  return bytes;
}

/** The box that declares a track's Dolby Vision. Older versions of ffprobe do not report it, so a file's own comes first. */
export async function dolbyVisionBox(recording: Recording, stream: VideoStreamInfo): Promise<PictureBox | undefined> {
  const stored = (await sourcePictureBoxes(recording, stream)).find(({ type }) => type === 'dvvC' || type === 'dvcC');
  if (stored && stored.body.length >= RECORD_BYTES) return stored;
  return stream.dolbyVision && { type: 'dvvC', body: recordBytes(stream.dolbyVision) };
}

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
  const record = (await dolbyVisionBox(recording, stream))?.body;
  if (!record) return rpu?.isOptional ? { dolbyVision: 'drop' } : {};

  const profile = record.readUInt8(2) >> 1;
  const hasEnhancementLayer = (record.readUInt8(3) & 0b010) !== 0;
  const compatibilityId = record.readUInt8(4) >> 4;
  if (profile !== COMPATIBLE_PROFILE || hasEnhancementLayer || compatibilityId === 0) return { obstacle };
  // Compressed display data leans on earlier frames, which may be cut.
  const isCompressed = (record.readUInt8(4) & 0b1100) !== 0 || stream.dolbyVision?.isCompressed;
  return { dolbyVision: canDeclare && rpu?.isOptional && !isCompressed ? 'keep' : 'drop' };
}
