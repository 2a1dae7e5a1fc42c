import { type FileHandle, open } from 'node:fs/promises';
import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Recording } from '../job/tracks.js';
import { dolbyVisionBox } from '../media/dolby-vision.js';
import { box } from '../media/mp4-boxes.js';
import { findSampleEntry, type PictureBox, sourcePictureBoxes } from '../media/mp4-picture.js';
import type { WriterPlan } from './args.js';
import { keptTags, metaBox } from './keyed-tags.js';
import { type Addition, addToIndex, canAddToIndex } from './mp4-index.js';

/** The light that HDR was made for: the room's, the mastering display's and the content's. */
const LIGHT_BOXES = ['amve', 'mdcv', 'clli'];
const DOLBY_VISION_LOST = 'left out Dolby Vision, and copied the picture under it';

async function boxesToRestore(recording: Recording, stream: VideoStreamInfo, isDolby: boolean): Promise<PictureBox[]> {
  const light = (await sourcePictureBoxes(recording, stream)).filter(({ type }) => LIGHT_BOXES.includes(type));
  const dolby = isDolby && (await dolbyVisionBox(recording, stream));
  return dolby ? [dolby, ...light] : light;
}

/** What gives a track of `file` those of `boxes` that it lacks. */
async function pictureAdditions(
  file: FileHandle,
  trackIndex: number,
  boxes: readonly PictureBox[],
): Promise<Addition[]> {
  const entry = await findSampleEntry(file, trackIndex);
  if (!entry) return [];
  const missing = boxes.filter(({ type }) => !entry.boxes.some((present) => present.type === type));
  return missing.map(({ type, body }) => ({ parents: entry.path, bytes: box(type, body) }));
}

/** What to say before writing, if a copied track will not be Dolby Vision as its source is. */
export function dolbyVisionWarning({ seamStyles = [], container, encoderArgs }: WriterPlan): string | undefined {
  const fates = seamStyles.flatMap((style) => style?.dolbyVision ?? []);
  if (fates.length > 0 && !canAddToIndex(container, encoderArgs)) {
    return `${DOLBY_VISION_LOST}. To keep it, write an .mp4 or .mov file that is not fragmented.`;
  }
  if (!fates.includes('drop')) return undefined;
  return `${DOLBY_VISION_LOST}: its metadata is of an unusual kind, or ffprobe finds no record that declares it.`;
}

/** Gives a finished MP4 or MOV what ffmpeg could not: keyed tags, and what NUT does not say about a copied picture. */
export async function restoreIndex(path: string, plan: WriterPlan, recording: Recording): Promise<void> {
  const { container, encoderArgs, seamStyles = [] } = plan;
  const tags = keptTags(plan.extras.keyedTags, encoderArgs);
  const video = plan.copiesVideo && canAddToIndex(container, encoderArgs) ? plan.video : [];
  const isDolby = video.map((_, index) => seamStyles[index]?.dolbyVision === 'keep');
  const pictures = await Promise.all(
    video.map((stream, index) => boxesToRestore(recording, stream, Boolean(isDolby[index]))),
  );
  if (tags.length === 0 && pictures.flat().length === 0) return;

  const file = await open(path, 'r+');
  try {
    const additions: Addition[] = [];
    for (const [index, boxes] of pictures.entries()) additions.push(...(await pictureAdditions(file, index, boxes)));
    if (tags.length > 0) additions.push({ parents: [], bytes: metaBox(tags) });
    if (additions.length === 0 || (await addToIndex(file, additions, recording.signal))) return;
  } finally {
    await file.close();
  }
  const warn = (text: string): void => recording.onMessage?.({ level: 'warning', text });
  if (isDolby.includes(true)) warn(`${DOLBY_VISION_LOST}: hushcut cannot add its record to this file's index.`);
  if (tags.length > 0) {
    const names = tags.map(([name]) => name).join(', ');
    warn(`left out the tags ${names}: hushcut cannot add them to this file's index. Write .mkv to keep them.`);
  }
}
