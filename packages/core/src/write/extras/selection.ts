import type { AudioStreamInfo, StreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs, StoredTag, TagList } from '@hushcut/ffmpeg/internal';
import {
  fitsTrack,
  isCover,
  isLasting,
  isLossless,
  isTimed,
  joinComments,
  lastingTags,
  nameStream,
  pcmDepth,
  placeOf,
  placesOf,
  tagValue,
  writesTag,
} from '@hushcut/ffmpeg/internal';
import { isEmpty, type Recording, type SoundTrack } from '../../job/tracks.js';
import { requireBasePicture } from '../seams/dolby-vision.js';
import { type Holdings, holdingsOf, ownTags } from './holdings.js';
import { SideInputs } from './side-inputs.js';
import { isTextSubtitle } from './subtitles.js';

export interface WrittenTracks {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly SoundTrack[];
  /** The source's gain and peak tags no longer hold. */
  readonly changesLevel?: boolean;
  readonly encoderArgs?: EncoderArgs;
}

/** What cameras record beside the picture unasked: those of Apple, Sony, GoPro, DJI, Canon and Android, and 360° ones. */
const RECORDER_METADATA = /^(mebx|rtmd|gpmd|fdsc|djmd|dbgi|CTMD|mett|metx|camm)$/;

const tagsNamed = (names: readonly string[]): string =>
  `the ${new Set(names).size > 1 ? 'tags' : 'tag'} ${[...new Set(names)].join(', ')}`;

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
  readonly holdings: Holdings;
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
    this.holdings = holdingsOf(recording);
    for (const stream of streams) this.#sort(stream);
    for (const stream of this.holdings.covered?.probe.streams.filter(isCover) ?? []) this.#sortCover(stream);
    this.hasChapters = chapters.length > 0 && this.#admits('the chapters', placeOf('chapters', container));
    this.side.late.stored = this.#stored();
    this.tags = [...this.#tags(), ...this.#timecode()];
    for (const track of [...written.video, ...written.audio, ...this.subtitles]) this.#warnOfTrackTags(track);
    for (const track of written.audio) this.#warnOfSummedTags(track);
    this.warnings.push(...this.holdings.warnings);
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
    if (isEmpty(stream, this.#recording.probe)) {
      const name = nameStream(stream.type === 'audio' ? 'the sound' : 'the picture', stream);
      this.warnings.push(`left out ${name}, which is empty.`);
    } else if (stream.type === 'audio') this.#sortAudio(stream);
    else if (stream.type === 'subtitle' && !this.#holdsChapters(stream)) this.#sortSubtitles(stream);
    else if (stream.type === 'attachment') {
      if (this.#admits(nameStream('the attached file', stream), placeOf('attachments', this.#container)))
        this.attachments.push(stream);
    } else if (stream.type === 'video' && this.#recording.tracks.video.includes(stream)) return;
    else if (!stream.disposition.timedThumbnails && isCover(stream)) this.#sortCover(stream);
    else {
      // These two are how MP4 stores its chapters and its timecode.
      const isChapterTrack = stream.codecTag === 'text' && this.#recording.probe.chapters.length > 0;
      if (isChapterTrack || stream.codecTag === 'tmcd') return;
      if (RECORDER_METADATA.test(stream.codecTag ?? '')) this.recorderMetadata.push(stream);
      else this.warnings.push(`left out ${nameStream('the data', stream)}: hushcut cannot cut it.`);
    }
  }

  #sortCover(stream: VideoStreamInfo): void {
    const place = placeOf('covers', this.#container);
    const name = nameStream('the cover', stream);
    if (!stream.width) this.warnings.push(`left out ${name}, which could not be read.`);
    // ffmpeg holds one comment of a name.
    else if (this.#admits(name, place === 'comments' ? this.covers.length === 0 : place)) this.covers.push(stream);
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
    } else if (!this.#written.audio.some((each) => (each.summed ?? [each]).some(({ index }) => index === track.index)))
      this.#leaveOut(name);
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
      const clashes = (tagValue(this.holdings.tags, name.toLowerCase()) ?? value) !== value;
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

  /** A sum has the tags that all its tracks share. */
  #warnOfSummedTags({ summed = [], tags }: SoundTrack): void {
    const lost = summed
      .flatMap((track) => ownTags(track.tags, true))
      .filter(([name, value]) =>
        [tags, this.holdings.tags].every((kept) => tagValue(kept, name.toLowerCase()) !== value),
      )
      .map(([name, value]) => `${name} "${value.slice(0, 40)}"`);
    if (lost.length > 0) this.warnings.push(`left out ${tagsNamed(lost)} of tracks that are mixed into one.`);
  }

  /** Those that hold text cross to other formats as tags, so only the rest can be lost. */
  #stored(): StoredTag[] {
    const { chapters } = this.#recording.probe;
    const { stored, tags: fileTags } = this.holdings;
    const chapterPlace = placeOf('chapters', this.#container);
    const kinds: string[] = placesOf('stored', this.#container);
    const isHeld = ({ kind, id }: StoredTag): boolean => (id === 'CTOC' ? chapterPlace === kind : kinds.includes(kind));
    const lasting = stored.filter(({ name }) => isLasting(name, this.#written.changesLevel));
    const lost = lasting.filter((tag) => !isHeld(tag) && !tag.values && !(tag.name in fileTags));
    const chapterKind = chapterPlace === 'cues' ? 'wav' : chapterPlace;
    const inChapters = this.hasChapters ? chapters.flatMap((chapter) => chapter.stored ?? []) : [];
    const lostInChapters = inChapters.filter(({ kind, id }) => kind !== chapterKind && !/^(T|ltxt)/.test(id));
    for (const tags of [lost, lostInChapters].filter(({ length }) => length > 0)) {
      const what = `${tagsNamed(tags.map(({ name }) => name))}${tags === lost ? '' : ' of the chapters'}`;
      const isUnfit = tags.every(({ kind }) => kind === 'unfit' || kind === 'ape');
      const reason = isUnfit ? 'hushcut cannot cut that' : "only a file of the input's kind has a place for that";
      this.warnings.push(`left out ${what}: ${reason}.`);
    }
    const joined = lasting.filter((tag) => !isHeld(tag) && tag.values?.[1] && !this.#repeats).map(({ name }) => name);
    if (joined.length > 0) this.warnings.push(`merged the values of ${tagsNamed(joined)} into one.`);
    return lasting.filter((tag) => isHeld(tag) && (!isTimed(tag) || this.#admits(tagsNamed([tag.name]), true)));
  }

  get #repeats(): boolean {
    return this.#written.audio.length === 1 && Boolean(placeOf('repeats', this.#container));
  }

  #withAllValues([name, value]: readonly [string, string]): [string, string] {
    const { values } =
      this.holdings.stored.find((tag) => tag.values?.[1] && tag.name.toLowerCase() === name.toLowerCase()) ?? {};
    if (!values || !this.#repeats) return [name, values?.join(';') ?? value];
    this.side.hasJoinedComments = true;
    // In Ogg, ffmpeg would let the track's tag hide the file's of that name.
    this.side.outputArgs.push('-metadata:s:a', `${name}=`);
    return [name, joinComments(name, values)];
  }

  /** Those for ffmpeg to write. */
  #tags(): TagList {
    const { changesLevel } = this.#written;
    const lent = ownTags(this.#lender?.tags ?? {}, changesLevel);
    const unclaimed = lent.filter(([name]) => tagValue(this.holdings.tags, name.toLowerCase()) === undefined);
    const tags = [...unclaimed, ...lastingTags(this.holdings.tags, changesLevel)].map((tag) =>
      this.#withAllValues(tag),
    );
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
