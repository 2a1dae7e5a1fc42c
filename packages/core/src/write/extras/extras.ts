import { type Container, isTimed, placeOf, retimeFrame } from '@hushcut/ffmpeg/internal';
import { type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import type { Recording } from '../../job/tracks.js';
import { chapterComments, ffmetadata, retimeChapters } from './chapters.js';
import { addAttachments, addCoverAttachment, addCoverStream, coverComment, coverFrame, readCover } from './covers.js';
import { matroskaWithTags } from './matroska-file.js';
import { Selection, type WrittenTracks } from './selection.js';
import type { SideInputs } from './side-inputs.js';
import { addSubtitles } from './subtitles.js';

interface ExtrasPlan {
  /** Chapters, subtitles or timed frames will be kept, so the cuts must be known before the output's header. */
  readonly needsTimeMap: boolean;
  /** One for each thing that cannot be kept. */
  readonly warnings: readonly string[];
  /** Call it once. It may run ffmpeg, and itself warns of whatever then turns out to be lost. */
  prepare(map: TimeMap | undefined): Promise<SideInputs>;
}

/** Decides what becomes of a source's tags, chapters, subtitles, covers and attachments. */
export function planExtras(recording: Recording, container: Container, written: WrittenTracks): ExtrasPlan {
  const coverPlace = placeOf('covers', container);
  const chapterPlace = placeOf('chapters', container);
  const selection = new Selection(recording, container, written);
  const { side, tags, warnings, subtitles, hasChapters, recorderMetadata } = selection;
  if (recorderMetadata.length > 0) {
    const streams = recorderMetadata.map(({ index, codecTag }) => `${index} (${codecTag})`).join(', ');
    const noun = recorderMetadata.length > 1 ? 'streams' : 'stream';
    recording.onMessage?.({ level: 'info', text: `left out the recorder's metadata in ${noun} ${streams}` });
  }

  async function prepare(map: TimeMap | undefined): Promise<SideInputs> {
    if (map && subtitles.length > 0) await addSubtitles(side, recording, container, subtitles, map);
    let coverCount = 0;
    for (const stream of selection.covers) {
      const cover = await readCover(selection.holdings.covered ?? recording, stream);
      if (!cover) continue;
      if (coverPlace === 'stream') addCoverStream(side, cover, written.video.length + coverCount++);
      else if (coverPlace === 'attachment') addCoverAttachment(side, cover, coverCount++);
      else if (coverPlace === 'id3') side.late.stored.push(coverFrame(cover));
      else tags.push(...coverComment(cover));
    }
    if (selection.attachments.length > 0) await addAttachments(side, recording);

    const toOutputMs = (ms: number): number => 1000 * toSeconds(map?.toOutputFlicks(toFlicks(ms / 1000)) ?? 0);
    side.late.stored = side.late.stored.flatMap((tag) => (map || !isTimed(tag) ? retimeFrame(tag, toOutputMs) : []));
    const chapters = map && hasChapters ? retimeChapters(recording, map) : [];
    if (chapterPlace === 'comments') tags.push(...chapterComments(chapters.splice(0)));
    else if (chapterPlace !== 'native') side.late.chapters.push(...chapters.splice(0));
    if (recording.probe.id3Version === 3 && /mp3|aiff/.test(container.format))
      side.outputArgs.push('-id3v2_version', '3');
    side.outputArgs.push('-map_chapters', `${chapters.length > 0 ? side.add('ffmetadata', ffmetadata(chapters)) : -1}`);
    if (tags.length > 0) side.outputArgs.push('-map_metadata', `${side.add('matroska', matroskaWithTags(tags))}`);
    return side;
  }

  return { needsTimeMap: hasChapters || subtitles.length > 0 || side.late.stored.some(isTimed), warnings, prepare };
}
