import { type Container, isTimed, placeOf, retimeFrame } from '@hushcut/ffmpeg/internal';
import { type TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { requireRereading } from '../../job/task.js';
import { requireBasePicture } from '../seams/dolby-vision.js';
import { addChapters, type Published } from './chapters.js';
import { addAttachments, addCovers } from './covers.js';
import { holdingsOf } from './holdings.js';
import { matroskaWithTags } from './matroska-file.js';
import { admits, type Selection, selectCovers, selectStreams, type WrittenTracks } from './selection.js';
import { SideInputs } from './side-inputs.js';
import { addSubtitles } from './subtitles.js';
import { addFileTags, selectStored, warnOfSummedTags, warnOfTrackTags } from './tags.js';

interface ExtrasPlan {
  /** Chapters, subtitles or timed frames will be kept, so the cuts must be known before the output's header. */
  readonly needsTimeMap: boolean;
  /** One for each thing that cannot be kept. */
  readonly warnings: readonly string[];
  /** Call it once. It may run ffmpeg, and itself warns of whatever then turns out to be lost. */
  prepare(map: TimeMap | undefined): Promise<SideInputs>;
}

/** Decides what becomes of a source's tags, chapters, subtitles, covers and attachments. */
export function planExtras(recording: Published, container: Container, written: WrittenTracks): ExtrasPlan {
  const selection: Selection = { ...written, recording, container, warnings: [] };
  const side = new SideInputs();
  const holdings = holdingsOf(recording);
  const streams = selectStreams(selection);
  const subtitles = streams.filter(({ type }) => type === 'subtitle');
  const covers = selectCovers(selection, holdings.covered);
  const given = recording.publishing?.chapters;
  const place = placeOf('chapters', container);
  if (given?.[0] && place) requireRereading(recording, 'chapters go in the header, so the cuts are found');
  const isWanted = (given ?? recording.probe.chapters).length > 0;
  const hasChapters = isWanted && (Boolean(given && place) || admits(selection, 'the chapters', place));
  side.late.stored = selectStored(selection, holdings, hasChapters && !given);
  addFileTags(side, selection, holdings);
  for (const track of [...written.video, ...written.audio, ...subtitles])
    warnOfTrackTags(side, selection, track, holdings.tags);
  warnOfSummedTags(selection, holdings.tags);
  for (const stream of written.video) requireBasePicture(recording, stream);

  async function prepare(map: TimeMap | undefined): Promise<SideInputs> {
    if (map && subtitles.length > 0) await addSubtitles(side, recording, container, subtitles, map);
    await addCovers(side, holdings.covered, covers, container, written.video.length);
    if (streams.some(({ type }) => type === 'attachment')) await addAttachments(side, recording);
    addChapters(side, recording, container, hasChapters ? map : undefined);
    const toOutputMs = (ms: number): number => 1000 * toSeconds(map?.toOutputFlicks(toFlicks(ms / 1000)) ?? 0);
    side.late.stored = side.late.stored.flatMap((tag) => (map || !isTimed(tag) ? retimeFrame(tag, toOutputMs) : []));
    if (recording.probe.id3Version === 3 && /mp3|aiff/.test(container.format))
      side.outputArgs.push('-id3v2_version', '3');
    if (side.tags[0]) side.outputArgs.push('-map_metadata', `${side.add('matroska', matroskaWithTags(side.tags))}`);
    return side;
  }

  const needsTimeMap = hasChapters || subtitles.length > 0 || side.late.stored.some(isTimed);
  return { needsTimeMap, warnings: [...selection.warnings, ...holdings.warnings], prepare };
}
