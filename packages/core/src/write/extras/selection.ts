import type { AudioStreamInfo, StreamInfo, VideoStreamInfo } from '@hushcut/ffmpeg';
import type { Container, EncoderArgs } from '@hushcut/ffmpeg/internal';
import { isCover, isLossless, nameStream, pcmDepth, placeOf } from '@hushcut/ffmpeg/internal';
import { isEmpty, type Recording, type SoundTrack } from '../../job/tracks.js';
import { isTextSubtitle } from './subtitles.js';

export interface WrittenTracks {
  readonly video: readonly VideoStreamInfo[];
  readonly audio: readonly SoundTrack[];
  /** The source's gain and peak tags no longer hold. */
  readonly changesLevel?: boolean;
  readonly encoderArgs?: EncoderArgs;
}

/** A source and its output, with a warning for each thing that cannot go from one to the other. */
export interface Selection extends WrittenTracks {
  readonly recording: Recording;
  readonly container: Container;
  readonly warnings: string[];
}

/** What cameras record beside the picture unasked: those of Apple, Sony, GoPro, DJI, Canon and Android, and 360° ones. */
const RECORDER_METADATA = /^(mebx|rtmd|gpmd|fdsc|djmd|dbgi|CTMD|mett|metx|camm)$/;

/** Matroska holds everything that can be kept at all. */
export function leaveOut({ video, container, warnings }: Selection, what: string): void {
  const extension = video.length > 0 ? '.mkv' : '.mka';
  const [place, file] = container.isStreamed
    ? ['hushcut cannot put that in a stream of this format', `a ${extension} file`]
    : ['this kind of file has no place for that', extension];
  warnings.push(`left out ${what}: ${place}. Write ${file} to keep it.`);
}

/** For what takes a second look at the source. */
export function admits(selection: Selection, what: string, place: unknown): boolean {
  const { kind, stream } = selection.recording.source;
  if (place && (!stream || kind === 'buffer')) return true;
  const reason =
    kind === 'file'
      ? "the input's header states a wrong size, so only its sound is read"
      : 'a stream is read only once. Give the input as a file to keep it';
  if (place) selection.warnings.push(`left out ${what}: ${reason}.`);
  else leaveOut(selection, what);
  return false;
}

function warnOfSound(selection: Selection, track: AudioStreamInfo): void {
  const { recording, container, audio, warnings } = selection;
  const name = nameStream('the sound', track);
  const isWritten = audio.flatMap((each) => each.summed ?? each).some(({ index }) => index === track.index);
  if (!recording.tracks.audio.includes(track)) {
    warnings.push(`left out ${name}, which is empty or of a kind that ffmpeg does not know.`);
  } else if (!isWritten) leaveOut(selection, name);
  else if (container.format === 'flac' && isLossless(track) && !/^s(16|24)$/.test(pcmDepth(track))) {
    warnings.push(`${name} is reduced to 24 bits for FLAC. Write .wav to keep its depth.`);
  } else if (container.format === 'mp3' && (track.channels ?? 0) > 2) {
    warnings.push(`${name} is mixed down to stereo for MP3. Write .m4a or .flac to keep its channels.`);
  }
}

function keepsSubtitles(selection: Selection, track: StreamInfo): boolean {
  const { container, warnings } = selection;
  const place = placeOf('subtitles', container);
  const name = nameStream('the subtitles', track);
  if (!isTextSubtitle(track)) warnings.push(`left out ${name}: only SubRip, WebVTT, ASS and MP4 text can be retimed.`);
  const isKept = isTextSubtitle(track) && admits(selection, name, place);
  if (isKept && place !== 'any' && /^(ass|ssa)$/.test(track.codec ?? ''))
    warnings.push(`${name} lose their positions and effects. Write .mkv to keep them.`);
  return isKept;
}

function holdsChapters({ source, probe }: Recording, stream: StreamInfo): boolean {
  // A cover is a stream but no track.
  const place = probe.streams.filter(({ disposition }) => !disposition.attachedPic).indexOf(stream);
  return source.stream?.chapterTracks?.includes(place) ?? false;
}

/** Sorts the streams beside the written tracks into those that are kept, and those that are warned of. */
export function selectStreams(selection: Selection): StreamInfo[] {
  const { recording, container, warnings } = selection;
  const { probe, tracks, onMessage } = recording;
  const kept: StreamInfo[] = [];
  const ofRecorder: string[] = [];
  for (const stream of probe.streams) {
    const { index, codecTag = '' } = stream;
    // These two are how MP4 stores its chapters and its timecode.
    const isKeptOtherwise = (codecTag === 'text' && probe.chapters.length > 0) || codecTag === 'tmcd';
    if (isEmpty(stream, probe)) {
      const name = nameStream(stream.type === 'audio' ? 'the sound' : 'the picture', stream);
      warnings.push(`left out ${name}, which is empty.`);
    } else if (stream.type === 'audio') warnOfSound(selection, stream);
    else if (stream.type === 'subtitle' && !holdsChapters(recording, stream)) {
      if (keepsSubtitles(selection, stream)) kept.push(stream);
    } else if (stream.type === 'attachment') {
      const name = nameStream('the attached file', stream);
      if (admits(selection, name, placeOf('attachments', container))) kept.push(stream);
    } else if (RECORDER_METADATA.test(codecTag)) ofRecorder.push(`${index} (${codecTag})`);
    else if (!isKeptOtherwise && !isOwnCover(stream) && !tracks.video.some((track) => track.index === index))
      warnings.push(`left out ${nameStream('the data', stream)}: hushcut cannot cut it.`);
  }
  const text = `left out the recorder's metadata in ${ofRecorder[1] ? 'streams' : 'stream'} ${ofRecorder.join(', ')}`;
  if (ofRecorder.length > 0) onMessage?.({ level: 'info', text });
  return kept;
}

const isOwnCover = (stream: StreamInfo): stream is VideoStreamInfo =>
  !stream.disposition.timedThumbnails && isCover(stream);

export function selectCovers(selection: Selection, { probe }: Recording): VideoStreamInfo[] {
  const place = placeOf('covers', selection.container);
  const kept: VideoStreamInfo[] = [];
  for (const stream of probe.streams.filter(isOwnCover).filter((each) => !isEmpty(each, probe))) {
    const name = nameStream('the cover', stream);
    if (!stream.width) selection.warnings.push(`left out ${name}, which could not be read.`);
    // ffmpeg holds one comment of a name.
    else if (admits(selection, name, place === 'comments' ? kept.length === 0 : place)) kept.push(stream);
  }
  return kept;
}
