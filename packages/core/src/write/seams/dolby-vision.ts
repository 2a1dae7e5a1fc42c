import type { SeamStyle } from '@hushcut/cut';
import { rpuHeaderIn } from '@hushcut/cut/internal';
import { HushcutError, type VideoStreamInfo } from '@hushcut/ffmpeg';
import { pictureBoxes } from '@hushcut/ffmpeg/internal';
import type { Packet, VideoStream } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';

/** The one profile that is ordinary HEVC (HDR10, SDR or HLG) with nothing added but RPUs. */
const COMPATIBLE_PROFILE = 8;

const profileOf = (record: Buffer): number => record.readUInt8(2) >> 1;
const hasEnhancementLayer = (record: Buffer): boolean => (record.readUInt8(3) & 0b010) !== 0;
const compatibilityId = (record: Buffer): number => record.readUInt8(4) >> 4;
const recordOf = ({ probe }: Recording, stream: VideoStreamInfo): Buffer | undefined =>
  pictureBoxes(probe, stream).find(({ type }) => type === 'dvvC')?.body;

/** Refuses Dolby Vision whose picture is in Dolby's own colours, as in profile 5. It could only be encoded. */
export function requireBasePicture(recording: Recording, stream: VideoStreamInfo): void {
  for (const part of recording.parts ?? [recording]) {
    const track = part.tracks.video[recording.tracks.video.indexOf(stream)] ?? stream;
    const record = recordOf(part, track);
    const hasNoBase = record
      ? compatibilityId(record) === 0 && !hasEnhancementLayer(record)
      : /^dv(h[1e]|a[1v])$/.test(track.codecTag ?? '');
    if (!hasNoBase) continue;
    throw new HushcutError(
      'INVALID_OPTION',
      `${part.source.name} is Dolby Vision profile ${record ? profileOf(record) : 5}, which would come out purple and green.\n` +
        "Convert it to HDR10 first, as ffmpeg's filter libplacebo does, or write only its sound or a cut list.",
    );
  }
}

/** What a copy of an HEVC track does with its Dolby Vision, if it has any. `first` is its header and first packet. */
export function planDolbyVision(
  recording: Recording,
  stream: VideoStreamInfo,
  first: { readonly stream: VideoStream; readonly packet: Packet },
  canDeclare: boolean,
): Pick<SeamStyle, 'dolbyVision'> | { readonly obstacle: string } {
  const obstacle = 'seams cannot carry this profile of Dolby Vision';
  if (stream.codecTag?.startsWith('dv')) return { obstacle };
  const rpu = rpuHeaderIn(first.stream, first.packet);
  const record = recordOf(recording, stream);
  if (!record) return rpu?.isOptional ? { dolbyVision: 'drop' } : {};

  if (profileOf(record) !== COMPATIBLE_PROFILE || hasEnhancementLayer(record) || !compatibilityId(record))
    return { obstacle };
  // Compressed display data leans on earlier frames, which may be cut.
  const isCompressed = (record.readUInt8(4) & 0b1100) !== 0 || stream.dolbyVision?.isCompressed;
  return { dolbyVision: canDeclare && rpu?.isOptional && !isCompressed ? 'keep' : 'drop' };
}
