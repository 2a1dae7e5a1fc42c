import { withFile } from '../file.js';
import type { Source } from '../input/source.js';
import type { DolbyVisionRecord, MediaInfo, VideoStreamInfo } from '../probe/types.js';
import { type Box, boxesIn } from './boxes.js';
import { Movie } from './movie.js';

/** A box in a video track's sample entry. */
export interface PictureBox {
  readonly type: string;
  readonly body: Buffer;
}

/** How many bytes of fields come before the boxes in these. */
const STSD_BYTES = 8;
const SAMPLE_ENTRY_BYTES = 78;
const RECORD_BYTES = 24;

/** The boxes from a video track's own down to its first sample entry, and those in that entry. */
export function findSampleEntry(movie: Movie, trackIndex: number): { path: Box[]; boxes: Box[] } | undefined {
  const { path, tables } = movie.sampleTable(trackIndex);
  const stsd = tables.find(({ type }) => type === 'stsd');
  const entry = stsd && boxesIn(movie.bytes, stsd, STSD_BYTES)[0];
  return entry && { path: [...path, stsd, entry], boxes: boxesIn(movie.bytes, entry, SAMPLE_ENTRY_BYTES) };
}

/** The boxes that describe a track's picture. None unless the source is an MP4 or MOV file. */
export async function readPictureBoxes(
  { source, probe }: { readonly source: Source; readonly probe: MediaInfo },
  stream: VideoStreamInfo,
): Promise<PictureBox[]> {
  if (!source.path || !probe.format.name.includes('mp4')) return [];
  const movie = await withFile(source.path, 'r', Movie.read);
  if (!movie) return [];
  const boxes = findSampleEntry(movie, stream.index)?.boxes ?? [];
  return boxes.map((box) => ({ type: box.type, body: movie.content(box) }));
}

function recordBytes({ profile, level, hasEnhancementLayer, compatibilityId }: DolbyVisionRecord): Buffer {
  const bytes = Buffer.alloc(RECORD_BYTES);
  bytes.writeUInt8(1, 0);
  // The last three bits say that there are RPUs, an enhancement layer and a base layer.
  bytes.writeUInt16BE(((profile & 127) << 9) | ((level & 63) << 3) | (hasEnhancementLayer ? 0b111 : 0b101), 2);
  bytes.writeUInt8((compatibilityId & 15) << 4, 4);
  return bytes;
}

/** The box that declares a track's Dolby Vision. Older versions of ffprobe do not report it, so its own come first. */
export function dolbyVisionBox(own: readonly PictureBox[], stream: VideoStreamInfo): PictureBox | undefined {
  const stored = own.find(({ type }) => type === 'dvvC' || type === 'dvcC');
  if (stored && stored.body.length >= RECORD_BYTES) return stored;
  return stream.dolbyVision && { type: 'dvvC', body: recordBytes(stream.dolbyVision) };
}
