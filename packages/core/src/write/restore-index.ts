import type { VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs, PictureBox, TagList } from '@hushcut/ffmpeg/internal';
import { addToIndex, dolbyVisionBox, hasSampleEntries, passedValue, readPictureBoxes } from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import type { WriterPlan } from './args.js';

/** The light that HDR was made for: the room's, the mastering display's and the content's. */
const LIGHT_BOXES = ['amve', 'mdcv', 'clli'];
const DOLBY_VISION_LOST = 'left out Dolby Vision, and copied the picture under it';

async function boxesToRestore(recording: Recording, stream: VideoStreamInfo, isDolby: boolean): Promise<PictureBox[]> {
  const own = await readPictureBoxes(recording, stream);
  const light = own.filter(({ type }) => LIGHT_BOXES.includes(type));
  const dolby = isDolby && dolbyVisionBox(own, stream);
  return dolby ? [dolby, ...light] : light;
}

/** Whether the output will be an MP4 or MOV file that is not fragmented. */
export function canAddToIndex(container: Container, { passed }: EncoderArgs): boolean {
  const isFragmented = passed.some(
    (arg, index) =>
      /^-frag_(duration|size)$/.test(arg) ||
      (passed[index - 1] === '-movflags' && /(^|\+)(frag_|empty_moov|delay_moov|dash|cmaf|isml)/.test(arg)),
  );
  return hasSampleEntries(container) && !container.isStreamed && !isFragmented;
}

/** A user's options replace or remove these tags as they do all others. */
function keptTags(tags: TagList, encoderArgs: EncoderArgs): TagList {
  const { passed } = encoderArgs;
  const isLeftToFfmpeg = passedValue(encoderArgs, 'movflags')?.includes('use_metadata_tags');
  if (isLeftToFfmpeg || passedValue(encoderArgs, 'map_metadata') === '-1') return [];
  const given = passed.filter((_, index) => /^-metadata(:g)?$/.test(passed[index - 1] ?? ''));
  return tags.flatMap(([name, value]): TagList => {
    const own = given.findLast((pair) => pair.toLowerCase().startsWith(`${name.toLowerCase()}=`));
    const kept = own?.slice(name.length + 1) ?? value;
    return kept ? [[name, kept]] : [];
  });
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
  if (await addToIndex(path, { tags, pictures }, recording.signal)) return;

  const warn = (text: string): void => recording.onMessage?.({ level: 'warning', text });
  if (isDolby.includes(true)) warn(`${DOLBY_VISION_LOST}: hushcut cannot add its record to this file's index.`);
  if (tags.length > 0) {
    const names = tags.map(([name]) => name).join(', ');
    warn(`left out the tags ${names}: hushcut cannot add them to this file's index. Write .mkv to keep them.`);
  }
}
