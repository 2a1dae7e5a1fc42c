import { readAt, readHead, withFile } from '../file.js';
import type { Source } from '../input/source.js';
import { unlistedSideData } from '../matroska/elements.js';
import { tagValue } from '../media/names.js';
import { type Box, boxesIn, findBox } from '../mp4/boxes.js';
import { readItems, readUserData } from '../mp4/items.js';
import { movieWithin, readMovie } from '../mp4/movie.js';
import { type PictureBox, readPictureBoxes } from '../mp4/picture.js';
import type { MediaInfo, StreamInfo } from '../probe/types.js';
import { readApe } from './ape.js';
import { aiffMarkers, asMarkers, readChunks } from './chunks.js';
import { id3Bytes, readId3, retimeFrame, withChapterFrames } from './id3.js';
import { isLasting, type StoredChapter, type StoredTag } from './stored.js';
import { readCommentHead, repeatedComments } from './vorbis.js';

/** What ffprobe finds, with what the file holds beyond that. */
export interface FullInfo extends MediaInfo {
  readonly chapters: readonly StoredChapter[];
  readonly stored: readonly StoredTag[];
  readonly id3Version?: number;
  /** Of an MP4 or MOV, by the stream's index. */
  readonly pictureBoxes?: readonly (readonly PictureBox[])[];
}

/** The sound and its description, padding, and what is carried as tags, covers or chapters. */
const READ_OTHERWISE =
  /^(fmt |data|fact|ds64|LIST|cue |id3 |SSND|FVER|CHAN|NAME|AUTH|ANNO|\(c\) |JUNK|PAD |FLLR|free|MARK|A?PIC|covr|CHAP)$/i;
/** Tables of places in the sound, which a cut would make untrue. */
const TIMED = /^(smpl|plst|INST|HMMT)$/;
const BEXT_TIME_REFERENCE = 338;
const BEXT_VERSION = 346;

/** A broadcast WAV's description less its start time and loudness, which only version 2 has. ffprobe reads its text. */
function lastingBext(tag: StoredTag): StoredTag {
  const body = Buffer.concat([tag.body], Math.max(tag.body.length, BEXT_VERSION + 2));
  body.fill(0, BEXT_TIME_REFERENCE, BEXT_VERSION).writeUInt16LE(1, BEXT_VERSION);
  return { ...tag, body, values: [] };
}

/** Gives each stored tag the name that ffprobe has for it, and adds to the file's tags any text that ffprobe missed. */
function withTags(info: FullInfo, found: readonly StoredTag[]): FullInfo {
  // ffprobe puts the language into the name of ID3's lyrics.
  const probed = Object.entries(info.format.tags).map(
    ([name, value]) => [name.replace(/^lyrics-\w*$/, 'lyrics'), value] as const,
  );
  const tags = new Map(probed.map((tag) => [tag[0].toLowerCase(), tag]));
  const claimed = new Set(found.map(({ name }) => name.toLowerCase()));
  const unclaimed = probed.filter(([name]) => isLasting(name) && !claimed.has(name.toLowerCase()));
  const stored = found.flatMap((tag): StoredTag[] => {
    if (READ_OTHERWISE.test(tag.id) || (tag.kind === 'aiff' && tag.id === 'COMM')) return [];
    if (TIMED.test(tag.id)) return [{ ...tag, kind: 'unfit' }];
    if (tag.id === 'bext') return [lastingBext(tag)];
    const { values = [] } = tag;
    const known = tags.get(tag.name.toLowerCase());
    const alike = unclaimed.findIndex(([, value]) => !known && value === values[0]);
    const [name, value] = known ?? unclaimed.splice(alike, alike < 0 ? 0 : 1)[0] ?? [tag.name, values[0]];
    // ffprobe makes a stream of APEv2's binary items, but in an MP3 it reads none, and ID3 may say otherwise.
    if (tag.id === 'APEv2' && !tag.values && info.format.name !== 'mp3') return [];
    if (tag.id === 'APEv2' && value && !values.includes(value) && value !== values.join(';'))
      return [{ ...tag, name: `${tag.name} (APEv2)`, values: undefined }];
    // Of several values, ffprobe reads only one.
    if (value && values.includes(value)) tags.set(name.toLowerCase(), [name, values.join(';')]);
    // It takes any free-form item for text.
    if (tag.id === '----' && !tag.values) tags.delete(name.toLowerCase());
    return [{ ...tag, name }];
  });
  return {
    ...info,
    stored: [...info.stored, ...stored],
    format: { ...info.format, tags: Object.fromEntries(tags.values()) },
  };
}

function withMovie(info: FullInfo, movie: Box | undefined): FullInfo {
  if (!movie) return info;
  const tracks = boxesIn(movie, 'trak');
  const streams = info.streams.map((stream): StreamInfo => {
    // Older versions of ffprobe do not report it.
    const name = findBox(tracks[stream.index], 'udta', 'name')?.body.toString().replaceAll('\0', '');
    const title = tagValue(stream.tags, 'title') ?? name;
    return title ? { ...stream, tags: { ...stream.tags, title } } : stream;
  });
  const pictureBoxes = streams.map(({ type, index }) => (type === 'video' ? readPictureBoxes(tracks[index]) : []));
  const userData = readUserData(movie, Object.values(info.format.tags));
  return withTags({ ...info, streams, pictureBoxes }, [...readItems(movie), ...userData]);
}

function withId3(info: FullInfo, tag: Buffer, chunks: readonly StoredTag[] = []): FullInfo {
  const id3Version = tag[3];
  const { sampleRate = 48_000 } = info.streams.find((stream) => stream.type === 'audio') ?? {};
  const frameMs = (1000 * (sampleRate < 32_000 ? 576 : 1152)) / sampleRate;
  const frames = readId3(tag).map((frame) => retimeFrame(frame, (ms) => ms, frameMs));
  const hasCues = chunks.some(({ id }) => id === 'cue ') && !frames.some(({ id }) => id === 'CHAP');
  const chapters = hasCues ? asMarkers(info.chapters, chunks) : withChapterFrames(info.chapters, frames, id3Version);
  return withTags({ ...info, chapters: [...chapters, ...aiffMarkers(chunks)], id3Version }, [...frames, ...chunks]);
}

function withMatroska(info: FullInfo, head: Buffer): FullInfo {
  const streams = info.streams.map((stream): StreamInfo => {
    if (stream.type !== 'video') return stream;
    return { ...stream, sideData: [...(stream.sideData ?? []), ...unlistedSideData(head, stream.index)] };
  });
  return { ...info, streams };
}

/** Of an input that is not a file, only the beginning is at hand. */
export async function withStored(probed: MediaInfo, { path, stream }: Source): Promise<FullInfo> {
  const { name } = probed.format;
  const head = stream?.extent?.head ?? Buffer.alloc(0);
  const opening = async (read = readHead): Promise<Buffer> => (path && !stream ? withFile(path, 'r', read) : head);
  const hasComments =
    /flac|ogg/.test(name) && probed.streams.filter((each) => !each.disposition.attachedPic).length < 2;
  const info = { ...probed, stored: hasComments ? repeatedComments(await opening(readCommentHead)) : [] };
  if (name.includes('mp4')) return withMovie(info, path ? await withFile(path, 'r', readMovie) : movieWithin(head));
  if (name.includes('matroska')) return withMatroska(info, await opening());
  if (!path || stream) return withId3(info, head.subarray(0, id3Bytes(head)));
  return withFile(path, 'r', async (file) => {
    const others = /^(mp3|wv|ape|tta|mpc8?)$/.test(name) ? await readApe(file) : await readChunks(file);
    const inChunk = others.find(({ id }) => /id3 /i.test(id))?.body;
    return withId3(info, inChunk ?? (await readAt(file, 0, id3Bytes(await readAt(file, 0, 10)))), others);
  });
}
