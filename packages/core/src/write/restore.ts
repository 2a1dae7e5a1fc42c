import type { FileHandle } from 'node:fs/promises';
import type { Chapter, StoredTag, TagList } from '@hushcut/ffmpeg/internal';
import {
  addChunks,
  addToId3,
  addToIndex,
  addToTracks,
  isLasting,
  isQuickTimeKind,
  passedValue,
  placeOf,
  splitComments,
  tagValue,
  textFrame,
  textItem,
  withFile,
} from '@hushcut/ffmpeg/internal';
import type { Recording } from '../job/tracks.js';
import type { SettledPlan } from './args.js';
import { markConstantRate } from './info-tag.js';
import { elementsOf, nameBox } from './side-data.js';

type Additions = SettledPlan['extras']['late'];

/** A user's options replace or remove these as they do all that ffmpeg writes. */
function afterOptions({ extras: { late }, encoderArgs, changesLevel }: SettledPlan): Additions {
  const { passed } = encoderArgs;
  const isOff = passedValue(encoderArgs, 'id3v2_version') === '0';
  const chapters = isOff || passedValue(encoderArgs, 'map_chapters') === '-1' ? [] : late.chapters;
  const isLeftToFfmpeg = passedValue(encoderArgs, 'movflags')?.includes('use_metadata_tags');
  if (isOff || isLeftToFfmpeg || passedValue(encoderArgs, 'map_metadata') === '-1')
    return { tags: [], stored: [], chapters };

  const given = passed.filter((_, index) => /^-metadata(:g)?$/.test(passed[index - 1] ?? ''));
  const givenValue = (name: string): string | undefined =>
    given.findLast((pair) => pair.toLowerCase().startsWith(`${name.toLowerCase()}=`))?.slice(name.length + 1);
  const stored = late.stored.filter(({ name }) => givenValue(name) === undefined && isLasting(name, changesLevel));
  const storedNames = new Set(stored.map(({ name }) => name));
  const tags = late.tags.flatMap(([name, value]): TagList => {
    const kept = givenValue(name) ?? value;
    return kept && !storedNames.has(name) && isLasting(name, changesLevel) ? [[name, kept]] : [];
  });
  return { tags, stored, chapters };
}

/** False if the file cannot take them. */
async function add(file: FileHandle, additions: Additions, plan: SettledPlan, recording: Recording): Promise<boolean> {
  const { container, video, audio } = plan;
  const { tags, stored, chapters } = additions;
  const pictures = plan.sideData.map(({ boxes }) => boxes);
  if (isQuickTimeKind(container)) {
    // Music players read only iTunes items, and ffmpeg only some of those.
    const items = container.format === 'ipod' ? tags.filter(([name]) => !name.includes('.')).map(textItem) : [];
    const languages = [...video, ...audio].map((track) => tagValue(track.tags, 'language') ?? '');
    return addToIndex(file, { languages, keyedTags: tags, items: [...stored, ...items], pictures }, recording.signal);
  }
  const elements = video.map((stream, index) => elementsOf(pictures[index] ?? [], stream));
  if (elements.length > 0) return addToTracks(file, elements);

  const isFrame = ({ kind }: StoredTag): boolean => kind === 'id3';
  const isMarker = ({ markerId }: Chapter): boolean =>
    placeOf('chapters', container) === 'cues' || (container.format === 'aiff' && markerId !== undefined);
  const frames = [...stored.filter(isFrame), ...tags.map(textFrame)];
  const id3 = { frames, chapters: chapters.filter((each) => !isMarker(each)), version: recording.probe.id3Version };
  if (/wav|aiff/.test(container.format)) {
    const chunks = stored.filter((tag) => !isFrame(tag));
    return addChunks(
      file,
      chunks,
      chapters.filter(isMarker),
      frames.length + id3.chapters.length > 0 ? id3 : undefined,
    );
  }
  await addToId3(file, id3, recording.signal);
  return true;
}

/** MP3's constant rates are multiples of 8 kb/s, which the average of a variable one hardly ever is. */
function isJoinedAtConstantRate({ copiedAudio, parallelTracks }: SettledPlan): boolean {
  const isCopiedSo = (copiedAudio?.[0]?.bitRate ?? Number.NaN) % 8000 === 0;
  return isCopiedSo || Boolean(parallelTracks[0]?.encoderArgs.every((arg) => !/^-(abr|q|aq)\b/.test(arg)));
}

/** Gives a finished file what ffmpeg could not write. */
export async function restore(path: string, plan: SettledPlan, recording: Recording): Promise<void> {
  if (plan.container.format === 'mp3' && isJoinedAtConstantRate(plan)) await withFile(path, 'r+', markConstantRate);
  if (plan.extras.hasJoinedComments) return withFile(path, 'r+', splitComments);
  const additions = afterOptions(plan);
  const names = [
    ...additions.tags.map(([name]) => name),
    ...additions.stored.map(({ name }) => name),
    ...(additions.chapters.length > 0 ? ['the chapters'] : []),
    ...plan.sideData.flatMap(({ boxes }) => boxes.map(nameBox)),
  ];
  if (names.length === 0 && plan.container.format !== 'mov') return;
  const isAdded = await withFile(path, 'r+', (file) => add(file, additions, plan, recording));
  if (isAdded || names.length === 0) return;
  const advice = isQuickTimeKind(plan.container) ? ' Write .mkv to keep it.' : '';
  const text = `left out ${names.join(', ')}: hushcut cannot add that to this file's index.${advice}`;
  recording.onMessage?.({ level: 'warning', text });
}
