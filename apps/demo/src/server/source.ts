import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { extname } from 'node:path';
import { buffer, text } from 'node:stream/consumers';
import { type AudioStreamInfo, getDuration, HushcutError, probe } from '@hushcut/core';
import { listedRecording } from '@hushcut/core/internal';
import type { PlacedPart } from '@hushcut/decide/internal';
import { unreadable, usualFrameRate, videoStreams } from '@hushcut/ffmpeg/internal';
import type { ListedRecording } from '@hushcut/timeline';
import { sumBy } from 'es-toolkit';
import { isMix, layoutOf, type Member, type NamedTranscript, type Recording } from '../api.js';
import { showsExactly, typeOfExtension, typeOfFormat } from './media-types.js';

/** A recording that the server has open. */
export interface Source {
  readonly recording: Recording;
  /** Of several files, the main one. */
  readonly path: string;
  readonly contentType: string;
  /** What an imported cut list is read by. */
  readonly listed: ListedRecording;
  /** What `--transcript` gave. */
  readonly transcript?: NamedTranscript;
  /** The revisions of the edits and transcripts that its own grew from. */
  readonly inherited?: readonly string[];
  /** Gives a text that changes whenever the content does. */
  stamp(): Promise<string>;
}

/** The routes below that of a recording, which is their `source`. */
export type OfRecording = { Variables: { source: Source } };

/** What the library is to read. */
export const inputOf = ({ recording, path }: Source): string | NonNullable<Recording['several']> =>
  recording.several ?? path;

export type PicturePart = Pick<PlacedPart, 'input' | 'startSeconds'>;

/** The files that hold the picture, and about when each begins. */
export function pictureParts({ recording, path }: Source): PicturePart[] {
  const parts: Member[] = isMix(recording) ? [recording] : layoutOf(recording).files;
  return parts.flatMap(({ input = path, width }, at) =>
    width ? { input, startSeconds: sumBy(parts.slice(0, at), (part) => part.durationSeconds) } : [],
  );
}

export function requireSound(source: Source): Source {
  const { name, audioTracks } = source.recording;
  if (audioTracks.length > 0) return source;
  throw new HushcutError('NO_AUDIO', `${name} has no sound, so there is no silence to find.\nUse another recording.`);
}

const PLAYLIST = /#EXTM3U|ffconcat version|<MPD/i;
const SAMPLE_COUNT = 16;
const SAMPLE_BYTES = 2 ** 16;

function describeTrack({ tags, codec, channelLayout }: AudioStreamInfo, index: number): { label: string } {
  const details = [tags.title, tags.language === 'und' ? '' : tags.language, codec, channelLayout];
  return { label: `Track ${index + 1} (${details.filter(Boolean).join(', ')})` };
}

/** From the size and pieces of the file, since reading gigabytes would make opening slow. */
async function fingerprintOf(path: string): Promise<string> {
  const { size } = await stat(path);
  const hash = createHash('sha256').update(`${size}`);
  for (let piece = 0; piece < SAMPLE_COUNT; piece++) {
    const start = Math.floor((Math.max(0, size - SAMPLE_BYTES) * piece) / (SAMPLE_COUNT - 1));
    hash.update(await buffer(createReadStream(path, { start, end: start + SAMPLE_BYTES - 1 })));
  }
  return hash.digest('hex');
}

/** Refuses whatever is not a recording. */
export async function describe(id: string, name: string, path: string, signal: AbortSignal): Promise<Source> {
  const refusal = (what: string): Error =>
    new HushcutError('NOT_MEDIA', `${name} is ${what}.\nUse an audio or video file.`);
  // Even ffprobe opens the files that a playlist names. The list of formats is what keeps their content in.
  if (PLAYLIST.test(await text(createReadStream(path, { end: 4095 })))) throw refusal('a playlist');
  const options = { signal, timeoutSeconds: 120 };
  const [info, fingerprint] = await Promise.all([probe(path, options), fingerprintOf(path)]);
  const { format, streams } = info;
  const contentType = typeOfFormat(format.name);
  if (!contentType) throw refusal('not a kind of recording that this page opens');

  const audioTracks = streams.filter((stream) => stream.type === 'audio').map(describeTrack);
  const video = videoStreams(info)[0];
  const own = extname(name).slice(1).toLowerCase();
  const recording: Recording = {
    id,
    name,
    audioTracks,
    fingerprint,
    durationSeconds: format.durationSeconds || (await getDuration(path, { ...options, measure: true })),
    needsPreview: video && !showsExactly(info, video),
    extension: typeOfExtension(own) ? own : video ? 'mp4' : 'm4a',
  };
  if (video) {
    const isSideways = (video.rotationDegrees ?? 0) % 180 === 90;
    recording.frameRate = usualFrameRate(video);
    recording.width = isSideways ? video.height : video.width;
    recording.height = isSideways ? video.width : video.height;
  }
  return {
    recording,
    path,
    contentType,
    listed: listedRecording(info),
    // The fingerprint alone would miss a change between its pieces.
    stamp: () =>
      stat(path).then(
        ({ mtimeMs }) => `${fingerprint} ${mtimeMs}`,
        (cause) => Promise.reject(unreadable(path, cause)),
      ),
  };
}
