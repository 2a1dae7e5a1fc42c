import { shiftedList } from '@hushcut/decide/internal';
import { type Chapter, type Container, placeOf, type TagList, tagValue } from '@hushcut/ffmpeg/internal';
import { type CutList, type ListedChapter, TimeMap, toFlicks, toSeconds } from '@hushcut/timeline';
import { publishedList } from '../../job/publishing.js';
import type { Task } from '../../job/task.js';
import type { Recording } from '../../job/tracks.js';
import type { SideInputs } from './side-inputs.js';

export type Published = Recording & Partial<Pick<Task, 'publishing'>>;

function escaped(text: string): string {
  // ffmpeg takes any line break after a backslash as escaped, even if that backslash is itself escaped.
  return text.replace(/\\$/, '\\ ').replace(/[=;#[\\\r\n]/g, '\\$&');
}

/** Chapters in ffmpeg's own text format. */
function ffmetadata(chapters: readonly Chapter[]): Uint8Array {
  const sections = chapters.flatMap(({ startMs, endMs, tags }) => [
    ...['[CHAPTER]', 'TIMEBASE=1/1000', `START=${startMs}`, `END=${endMs}`],
    ...Object.entries(tags).map((tag) => tag.map(escaped).join('=')),
  ]);
  return Buffer.from(`${[';FFMETADATA1', ...sections].join('\n')}\n`);
}

/** From the clock of the main file, on which chapters and subtitles count, to the result's. `cuts` are the cutter's. */
export function resultClock({ gathering, publishing }: Task, cuts: CutList): TimeMap {
  const onMain = shiftedList(cuts, -toFlicks(gathering?.mainSeconds ?? 0));
  return TimeMap.fromCutList(publishedList(onMain, publishing));
}

/** The chapters on the output's clock, the first with the intro and the last with the outro. */
function retimeChapters(recording: Published, map: TimeMap, warnsOfLost: boolean): Chapter[] {
  const chapters = recording.publishing?.chapters ?? recording.probe.chapters;
  const onMap = (seconds: number): number => toFlicks(seconds - (recording.probe.format.startSeconds ?? 0));
  const outroFlicks = toFlicks(recording.publishing?.outro?.seconds ?? 0);
  const toOutputMs = (seconds: number): number => {
    const flicks = map.toOutputFlicks(onMap(seconds));
    if (flicks === map.introFlicks) return 0;
    return Math.round(1000 * toSeconds(flicks + (flicks === map.outputFlicks ? outroFlicks : 0)));
  };
  const sorted = [...chapters].sort((a, b) => a.startSeconds - b.startSeconds);
  const kept: Chapter[] = [];
  for (const [index, { startSeconds, endSeconds, ...chapter }] of sorted.entries()) {
    // A marker has no length, and stands for all up to the next one. Inside a pause, it moves to the cut.
    const isMarker = endSeconds <= startSeconds;
    const next = sorted[index + 1]?.startSeconds ?? Number.POSITIVE_INFINITY;
    // Where the first packets are an encoder's priming, the recording starts a little before zero.
    const atMs = startSeconds <= 0 && startSeconds === sorted[0]?.startSeconds ? 0 : toOutputMs(startSeconds);
    // Of markers at one instant in Matroska, ffmpeg reads only the first.
    const startMs = isMarker ? Math.max(atMs, (kept.at(-1)?.startMs ?? -1) + 1) : atMs;
    const endMs = Math.max(startMs, toOutputMs(isMarker ? next : endSeconds));
    const title = tagValue(chapter.tags, 'title') ?? index + 1;
    const reason = onMap(startSeconds) >= map.settledFlicks ? 'it starts after the end' : 'all of it is silence';
    if (isMarker || endMs > startMs) kept.push({ ...chapter, startMs, endMs });
    else if (warnsOfLost)
      recording.onMessage?.({ level: 'warning', text: `left out the chapter "${title}": ${reason}.` });
  }
  return kept;
}

/** For the result. Of the source's own, only an output warns that some are gone. */
export function listChapters(task: Task, cuts: CutList): ListedChapter[] {
  const chapters = retimeChapters(task, resultClock(task, cuts), Boolean(task.publishing.chapters));
  return chapters.map(({ startMs, tags }) => ({
    startSeconds: startMs / 1000,
    title: tagValue(tags, 'title') ?? '',
  }));
}

/** Chapters as Vorbis comments. ffmpeg writes none in FLAC, and some versions put those in Ogg a second late. */
function chapterComments(chapters: readonly Chapter[]): TagList {
  return chapters.flatMap(({ startMs, tags }, index): TagList => {
    const name = `CHAPTER${`${index}`.padStart(3, '0')}`;
    const hours = `${Math.floor(startMs / 3_600_000)}`.padStart(2, '0');
    const title = tagValue(tags, 'title');
    const start = [name, `${hours}${new Date(startMs).toISOString().slice(13, 23)}`] as const;
    return title ? [start, [`${name}NAME`, title]] : [start];
  });
}

/** Without a map, the output gets none. */
export function addChapters(side: SideInputs, recording: Published, container: Container, map?: TimeMap): void {
  const place = placeOf('chapters', container);
  const chapters = map ? retimeChapters(recording, map, !recording.publishing?.chapters) : [];
  if (place === 'comments') side.tags.push(...chapterComments(chapters));
  else if (place !== 'native') side.late.chapters = chapters;
  const input = place === 'native' && chapters.length > 0 ? side.add('ffmetadata', ffmetadata(chapters)) : -1;
  side.outputArgs.push('-map_chapters', `${input}`);
}
