import type { AudioStreamInfo, StreamInfo, Tags, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs, StoredTag, TagList } from '@hushcut/ffmpeg/internal';
import {
  fitsTrack,
  isCover,
  isLasting,
  isLossless,
  lastingTags,
  nameStream,
  pcmDepth,
  placeOf,
  placesOf,
  tagValue,
  writesTag,
} from '@hushcut/ffmpeg/internal';
import { isEmpty, type Recording } from '../../job/tracks.js';
import { requireBasePicture } from '../seams/dolby-vision.js';
import { SideInputs } from './side-inputs.js';
import { isTextSubtitle } from './subtitles.js';

export interface WrittenTracks {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly AudioStreamInfo[];
  /** The source's gain and peak tags no longer hold. */
  readonly changesLevel?: boolean;
  readonly encoderArgs?: EncoderArgs;
}

/** What cameras record beside the picture unasked: those of Apple, Sony, GoPro, DJI, Canon and Android, and 360° ones. */
const RECORDER_METADATA = /^(mebx|rtmd|gpmd|fdsc|djmd|dbgi|CTMD|mett|metx|camm)$/;

/** What every track has, or what is carried in another way. */
const ROUTINE_TRACK_TAGS = /^(handler_name|name|creation_time|stereo_mode)$/i;

const ownTags = (tags: Tags, changesLevel?: boolean): [string, string][] =>
  lastingTags(tags, changesLevel).filter(([name, value]) => !ROUTINE_TRACK_TAGS.test(name) && value !== 'und');

const tagsNamed = (names: readonly string[]): string =>
  `the ${new Set(names).size > 1 ? 'tags' : 'tag'} ${[...new Set(names)].join(', ')}`;

const holdings = ({ format, streams, chapters }: Recording['probe']): string[] => [
  ...ownTags((format.name === 'ogg' ? streams[0] : format)?.tags ?? {}).map(([name]) => `tag ${name.toLowerCase()}`),
  ...(streams.some(isCover) ? ['cover'] : []),
  ...(streams.some(({ type }) => type === 'attachment') ? ['attached files'] : []),
  ...(chapters.length > 0 ? ['chapters'] : []),
];

/** Sorts all that a source has beside the written tracks into what is kept and what is warned of. */
export class Selection {
  readonly warnings: string[] = [];
  /** Left out, but not worth a warning. */
  readonly recorderMetadata: StreamInfo[] = [];
  readonly covers: VideoStreamInfo[] = [];
  readonly subtitles: StreamInfo[] = [];
  readonly attachments: StreamInfo[] = [];
  /** For ffmpeg to write. The rest are among the late ones of `side`. */
  readonly tags: TagList[number][];
  readonly side = new SideInputs();
  readonly hasChapters: boolean;
  /** The track whose tags become the file's: Ogg has no others, and a format of one track has only the file's. */
  readonly #lender: StreamInfo | undefined;
  readonly #recording: Recording;
  readonly #container: Container;
  readonly #written: WrittenTracks;

  constructor(recording: Recording, container: Container, written: WrittenTracks) {
    this.#recording = recording;
    this.#container = container;
    this.#written = written;
    const isAlone = written.video.length === 0 && !placeOf('trackTags', container);
    this.#lender = isAlone || recording.probe.format.name === 'ogg' ? written.audio[0] : undefined;
    const { streams, chapters } = recording.probe;
    for (const stream of streams) this.#sort(stream);
    this.hasChapters = chapters.length > 0 && this.#admits('the chapters', placeOf('chapters', container));
    this.side.late.stored = this.#stored();
    this.tags = [...this.#tags(), ...this.#timecode()];
    for (const track of [...written.video, ...written.audio, ...this.subtitles]) this.#warnOfTrackTags(track);
    this.#warnOfOtherFiles();
    for (const stream of written.video) requireBasePicture(recording, stream);
  }

  /** Matroska holds everything that can be kept at all. */
  #leaveOut(what: string): void {
    const extension = this.#written.video.length > 0 ? '.mkv' : '.mka';
    const [place, file] = this.#container.isStreamed
      ? ['hushcut cannot put that in a stream of this format', `a ${extension} file`]
      : ['this kind of file has no place for that', extension];
    this.warnings.push(`left out ${what}: ${place}. Write ${file} to keep it.`);
  }

  /** For what takes a second look at the source. */
  #admits(what: string, place: unknown): boolean {
    const { kind, stream } = this.#recording.source;
    if (!place) this.#leaveOut(what);
    else if (!stream || kind === 'buffer') return true;
    else if (kind === 'file') {
      this.warnings.push(`left out ${what}: the input's header states a wrong size, so only its sound is read.`);
    } else {
      this.warnings.push(`left out ${what}: a stream is read only once. Give the input as a file to keep it.`);
    }
    return false;
  }

  #sort(stream: StreamInfo): void {
    const coverPlace = placeOf('covers', this.#container);
    if (isEmpty(stream, this.#recording.probe)) {
      const name = nameStream(stream.type === 'audio' ? 'the sound' : 'the picture', stream);
      this.warnings.push(`left out ${name}, which is empty.`);
    } else if (stream.type === 'audio') this.#sortAudio(stream);
    else if (stream.type === 'subtitle' && !this.#holdsChapters(stream)) this.#sortSubtitles(stream);
    else if (stream.type === 'attachment') {
      if (this.#admits(nameStream('the attached file', stream), placeOf('attachments', this.#container)))
        this.attachments.push(stream);
    } else if (stream.type === 'video' && this.#recording.tracks.video.includes(stream)) return;
    else if (!stream.disposition.timedThumbnails && isCover(stream)) {
      const name = nameStream('the cover', stream);
      if (!stream.width) this.warnings.push(`left out ${name}, which could not be read.`);
      // ffmpeg holds one comment of a name.
      else if (this.#admits(name, coverPlace === 'comments' ? this.covers.length === 0 : coverPlace))
        this.covers.push(stream);
    } else {
      // These two are how MP4 stores its chapters and its timecode.
      const isChapterTrack = stream.codecTag === 'text' && this.#recording.probe.chapters.length > 0;
      if (isChapterTrack || stream.codecTag === 'tmcd') return;
      if (RECORDER_METADATA.test(stream.codecTag ?? '')) this.recorderMetadata.push(stream);
      else this.warnings.push(`left out ${nameStream('the data', stream)}: hushcut cannot cut it.`);
    }
  }

  #holdsChapters(stream: StreamInfo): boolean {
    const { source, probe } = this.#recording;
    // A cover is a stream but no track.
    const place = probe.streams.filter(({ disposition }) => !disposition.attachedPic).indexOf(stream);
    return source.stream?.chapterTracks?.includes(place) ?? false;
  }

  #sortAudio(track: AudioStreamInfo): void {
    const { format } = this.#container;
    const name = nameStream('the sound', track);
    if (!this.#recording.tracks.audio.includes(track)) {
      this.warnings.push(`left out ${name}, which is empty or of a kind that ffmpeg does not know.`);
    } else if (!this.#written.audio.includes(track)) this.#leaveOut(name);
    else if (format === 'flac' && isLossless(track) && !/^s(16|24)$/.test(pcmDepth(track))) {
      this.warnings.push(`${name} is reduced to 24 bits for FLAC. Write .wav to keep its depth.`);
    } else if (format === 'mp3' && (track.channels ?? 0) > 2) {
      this.warnings.push(`${name} is mixed down to stereo for MP3. Write .m4a or .flac to keep its channels.`);
    }
  }

  #sortSubtitles(track: StreamInfo): void {
    const subtitles = placeOf('subtitles', this.#container);
    const name = nameStream('the subtitles', track);
    if (!isTextSubtitle(track)) {
      this.warnings.push(`left out ${name}: only SubRip, WebVTT, ASS and MP4 text can be retimed.`);
    } else if (this.#admits(name, subtitles)) {
      this.subtitles.push(track);
      if (subtitles !== 'any' && /^(ass|ssa)$/.test(track.codec ?? '')) {
        this.warnings.push(`${name} lose their positions and effects. Write .mkv to keep them.`);
      }
    }
  }

  #warnOfTrackTags(track: StreamInfo): void {
    const place = placeOf('trackTags', this.#container);
    const tags = ownTags(track.tags, this.#written.changesLevel);
    const isLost = ([name, value]: [string, string]): boolean => {
      const clashes = (tagValue(this.#recording.probe.format.tags, name.toLowerCase()) ?? value) !== value;
      if (track === this.#lender || place === 'shared') return clashes;
      return place !== 'any' && name.toLowerCase() !== place && !(place && /^language$/i.test(name));
    };
    const lost = tags.filter(isLost).map(([name]) => name);
    // In Ogg, ffmpeg would let the track's tag hide the file's of that name.
    if (place === 'shared') this.side.outputArgs.push(...lost.flatMap((name) => ['-metadata:s:a', `${name}=`]));
    if (lost.length > 0) this.#leaveOut(`${tagsNamed(lost)} of stream ${track.index}`);
    for (const [name, value] of tags.filter((tag) => !fitsTrack(tag) && !isLost(tag) && track !== this.#lender)) {
      const reason = `at ${value.length} characters, it is too long for a track`;
      this.warnings.push(`left out the tag ${name} of stream ${track.index}: ${reason}.`);
    }
  }

  /** Those that hold text cross to other formats as tags, so only the rest can be lost. */
  #stored(): StoredTag[] {
    const { stored, chapters, format, joinedTags = [] } = this.#recording.probe;
    const chapterPlace = placeOf('chapters', this.#container);
    const kinds: string[] = placesOf('stored', this.#container);
    const isHeld = ({ kind, id }: StoredTag): boolean => (id === 'CTOC' ? chapterPlace === kind : kinds.includes(kind));
    const lasting = stored.filter(({ name }) => isLasting(name, this.#written.changesLevel));
    const lost = lasting.filter((tag) => !isHeld(tag) && !tag.values && !(tag.name in format.tags));
    const chapterKind = chapterPlace === 'cues' ? 'wav' : chapterPlace;
    const inChapters = this.hasChapters ? chapters.flatMap((chapter) => chapter.stored ?? []) : [];
    const lostInChapters = inChapters.filter(({ kind, id }) => kind !== chapterKind && !/^(T|ltxt)/.test(id));
    for (const tags of [lost, lostInChapters].filter(({ length }) => length > 0)) {
      const what = `${tagsNamed(tags.map(({ name }) => name))}${tags === lost ? '' : ' of the chapters'}`;
      const isUnfit = tags.every(({ kind }) => kind === 'unfit' || kind === 'ape');
      const reason = isUnfit ? 'hushcut cannot cut that' : "only a file of the input's kind has a place for that";
      this.warnings.push(`left out ${what}: ${reason}.`);
    }
    const several = lasting.filter((tag) => !isHeld(tag) && tag.values?.[1]).map(({ name }) => name);
    const joined = [...joinedTags, ...several];
    if (joined.length > 0) this.warnings.push(`merged the values of ${tagsNamed(joined)} into one.`);
    return lasting.filter(isHeld);
  }

  /** A join or mix has the tags, covers and attachments of one file. What only another has is lost. */
  #warnOfOtherFiles(): void {
    const { probe, parts = [], gathering } = this.#recording;
    const had = new Set(holdings(probe));
    for (const other of new Set([...parts, ...(gathering?.voices ?? []).map(({ recording }) => recording)])) {
      const lost = holdings(other.probe).filter((name) => !had.has(name));
      if (lost.length > 0)
        this.warnings.push(`left out the ${lost.join(', ')} of ${other.source.name}: only one file's are kept.`);
    }
  }

  /** Those for ffmpeg to write. */
  #tags(): TagList {
    const { format } = this.#recording.probe;
    const { changesLevel } = this.#written;
    const lent = this.#lender && (format.name === 'ogg' ? lastingTags : ownTags)(this.#lender.tags, changesLevel);
    const unclaimed = lent?.filter(([name]) => tagValue(format.tags, name.toLowerCase()) === undefined) ?? [];
    const tags = [...unclaimed, ...lastingTags(format.tags, changesLevel)];
    const others = tags.filter(([name]) => !writesTag(name, this.#container));
    if (placeOf('tags', this.#container)) this.side.late.tags = others;
    else if (others.length > 0) this.#leaveOut(tagsNamed(others.map(([name]) => name)));
    // With the user's own flags, ffmpeg may write any tag, and the index may take no more.
    if (this.#written.encoderArgs?.passed.includes('-movflags')) return tags;
    // ffmpeg would write several values as one.
    const several = this.side.late.stored.flatMap(({ name, values = [] }) => (values.length > 1 ? name : []));
    return tags.filter((tag) => !others.includes(tag) && !several.includes(tag[0]));
  }

  #timecode(): TagList {
    const { format, streams } = this.#recording.probe;
    const timecode = [format, ...streams].map(({ tags }) => tagValue(tags, 'timecode')).find(Boolean);
    if (!timecode || this.#written.video.length === 0) return [];
    if (placeOf('timecode', this.#container)) return [['timecode', timecode]];
    this.#leaveOut(`the timecode ${timecode}`);
    return [];
  }
}
