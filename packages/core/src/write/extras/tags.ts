import type { StreamInfo, Tags } from '@hushcut/ffmpeg';
import type { StoredTag, TagList } from '@hushcut/ffmpeg/internal';
import {
  fitsTrack,
  isLasting,
  isTimed,
  joinComments,
  lastingTags,
  placeOf,
  placesOf,
  tagValue,
  timecodeOf,
  writesTag,
} from '@hushcut/ffmpeg/internal';
import { type Holdings, ownTags } from './holdings.js';
import { admits, leaveOut, type Selection } from './selection.js';
import type { SideInputs } from './side-inputs.js';

const tagsNamed = (names: readonly string[]): string =>
  `the ${new Set(names).size > 1 ? 'tags' : 'tag'} ${[...new Set(names)].join(', ')}`;

const canRepeat = ({ audio, container }: Selection): boolean =>
  audio.length === 1 && Boolean(placeOf('repeats', container));

/** The track whose tags become the file's: Ogg has no others, and a format of one track has only the file's. */
function lenderOf({ recording, container, video, audio }: Selection): StreamInfo | undefined {
  const isAlone = video.length === 0 && !placeOf('trackTags', container);
  return isAlone || recording.probe.format.name === 'ogg' ? audio[0] : undefined;
}

/** Those that hold text cross to other formats as tags, so only the rest can be lost. */
export function selectStored(selection: Selection, { stored, tags }: Holdings, hasChapters: boolean): StoredTag[] {
  const { recording, container, changesLevel, warnings } = selection;
  const chapterPlace = placeOf('chapters', container);
  const kinds: string[] = placesOf('stored', container);
  const isHeld = ({ kind, id }: StoredTag): boolean => (id === 'CTOC' ? chapterPlace === kind : kinds.includes(kind));
  const lasting = stored.filter(({ name }) => isLasting(name, changesLevel));
  const lost = lasting.filter((tag) => !isHeld(tag) && !tag.values && !(tag.name in tags));
  const chapterKind = chapterPlace === 'cues' ? 'wav' : chapterPlace;
  const inChapters = hasChapters ? recording.probe.chapters.flatMap((chapter) => chapter.stored ?? []) : [];
  const lostInChapters = inChapters.filter(({ kind, id }) => kind !== chapterKind && !/^(T|ltxt)/.test(id));
  for (const group of [lost, lostInChapters].filter(({ length }) => length > 0)) {
    const what = `${tagsNamed(group.map(({ name }) => name))}${group === lost ? '' : ' of the chapters'}`;
    const isUnfit = group.every(({ kind }) => kind === 'unfit');
    const reason = isUnfit ? 'hushcut cannot cut that' : "only a file of the input's kind has a place for that";
    warnings.push(`left out ${what}: ${reason}.`);
  }
  const joined = lasting.filter((tag) => !isHeld(tag) && tag.values?.[1]).map(({ name }) => name);
  if (joined.length > 0 && !canRepeat(selection)) warnings.push(`merged the values of ${tagsNamed(joined)} into one.`);
  return lasting.filter((tag) => isHeld(tag) && (!isTimed(tag) || admits(selection, tagsNamed([tag.name]), true)));
}

/** Divides the file's tags between ffmpeg and what is added after it. */
export function addFileTags(side: SideInputs, selection: Selection, holdings: Holdings): void {
  const { recording, container, video, changesLevel, encoderArgs } = selection;
  const lent = ownTags(lenderOf(selection)?.tags ?? {}, changesLevel);
  const unclaimed = lent.filter(([name]) => tagValue(holdings.tags, name) === undefined);
  const several = new Map(
    holdings.stored.filter(({ values }) => values?.[1]).map((tag) => [tag.name.toLowerCase(), tag]),
  );
  for (const [name, value] of [...unclaimed, ...lastingTags(holdings.tags, changesLevel)]) {
    const stored = several.get(name.toLowerCase());
    const { values = [value] } = stored ?? {};
    const isRepeated = stored && canRepeat(selection);
    const tag = [name, isRepeated ? joinComments(name, values) : values.join(';')] as const;
    if (isRepeated) side.hasJoinedComments = true;
    // In Ogg, ffmpeg would let the track's tag hide the file's of that name.
    if (isRepeated) side.outputArgs.push('-metadata:s:a', `${name}=`);
    if (!writesTag(name, container)) side.late.tags.push(tag);
    // ffmpeg would write several values as one.
    const isLate = !writesTag(name, container) || (stored && side.late.stored.includes(stored));
    // With the user's own flags, ffmpeg may write any tag, and the index may take no more.
    if (!isLate || encoderArgs?.passed.includes('-movflags')) side.tags.push(tag);
  }
  const homeless = placeOf('tags', container) ? [] : side.late.tags.splice(0);
  if (homeless.length > 0) leaveOut(selection, tagsNamed(homeless.map(([name]) => name)));

  const timecode = video.length > 0 && timecodeOf([recording.probe.format, ...recording.probe.streams]);
  if (timecode && placeOf('timecode', container)) side.tags.push(['timecode', timecode]);
  else if (timecode) leaveOut(selection, `the timecode ${timecode}`);
}

export function warnOfTrackTags(side: SideInputs, selection: Selection, track: StreamInfo, fileTags: Tags): void {
  const place = placeOf('trackTags', selection.container);
  const isLender = track === lenderOf(selection);
  const tags = ownTags(track.tags, selection.changesLevel);
  const isLost = ([name, value]: TagList[number]): boolean => {
    if (isLender || place === 'shared') return (tagValue(fileTags, name) ?? value) !== value;
    return place !== 'any' && name.toLowerCase() !== place && !(place && /^language$/i.test(name));
  };
  const lost = tags.filter(isLost).map(([name]) => name);
  // In Ogg, ffmpeg would let the track's tag hide the file's of that name.
  if (place === 'shared') side.outputArgs.push(...lost.flatMap((name) => ['-metadata:s:a', `${name}=`]));
  const owner = track.index < 0 ? 'the mix' : `stream ${track.index}`;
  if (lost.length > 0) leaveOut(selection, `${tagsNamed(lost)} of ${owner}`);
  for (const [name, value] of tags.filter((tag) => !fitsTrack(tag) && !isLost(tag) && !isLender)) {
    const reason = `at ${value.length} characters, it is too long for a track`;
    selection.warnings.push(`left out the tag ${name} of ${owner}: ${reason}.`);
  }
}

/** A sum has only the tags that all its tracks share. */
export function warnOfSummedTags({ audio: [sum], warnings }: Selection, fileTags: Tags): void {
  const lost = (sum?.summed ?? [])
    .flatMap((track) => ownTags(track.tags, true))
    .filter(([name, value]) => [sum?.tags ?? {}, fileTags].every((kept) => tagValue(kept, name) !== value))
    .map(([name, value]) => `${name} "${value.slice(0, 40)}"`);
  if (lost.length > 0) warnings.push(`left out ${tagsNamed(lost)} of tracks that are mixed into one.`);
}
