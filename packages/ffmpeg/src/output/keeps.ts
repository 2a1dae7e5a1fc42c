import type { Container } from './containers.js';

// Formats go by the name of ffmpeg's muxer. With `file` behind it, a stream of that format is not meant.
const MP4 = ['mp4', 'mov', 'ipod'];
/** A fragmented MP4's index is sent before the rest is known, and cannot be added to. */
const MP4_FILES = ['mp4 file', 'mov', 'ipod'];
const ID3_FILES = ['mp3 file', 'aiff', 'wav file', 'adts'];
const MATROSKA = ['matroska', 'webm'];
const OGG = ['ogg', 'opus'];

/** All that a source can carry beside picture and sound: for each thing, the ways to hold it and the formats that do. */
const CARRIED = {
  /** Tags of any name, beyond those of `NAMED_TAGS`. All but `native` ones are added once ffmpeg has written the file. */
  tags: { id3: ID3_FILES, keys: MP4_FILES, native: [...MATROSKA, ...OGG, 'mp3', 'flac', 'flv', 'nut'] },
  /** The source's own, byte for byte, whatever they hold. */
  stored: { id3: ID3_FILES, itunes: ['mp4 file', 'ipod'], udta: MP4_FILES, wav: ['wav file'], aiff: ['aiff'] },
  /** A tag's several values, from any format. */
  repeats: { comments: ['flac', 'ogg', 'opus file'] },
  /** A track's own. Where there is a title, there is a language too. `shared` ones stand for the file's as well. */
  trackTags: { any: [...MATROSKA, 'nut'], shared: OGG, title: [...MP4, 'avi'], language: ['mpegts'] },
  /** And markers. `comments` are Vorbis comments. */
  chapters: { cues: ['wav file'], id3: ID3_FILES, native: [...MP4, ...MATROSKA, 'mp3'], comments: [...OGG, 'flac'] },
  /** The kinds, and their form in each place, are in `SIDE_DATA`. Some fit into the video itself, in any format. */
  sideData: { boxes: ['mp4 file', 'mov'], elements: ['matroska file', 'webm file'] },
  /** By the one codec that text gets. */
  subtitles: { any: ['matroska'], webvtt: ['webm'], mov_text: MP4_FILES },
  /** ffmpeg seeks back to state the size of an ID3 tag, which a picture puts out of its reach in a stream. */
  covers: {
    stream: ['mp4 file', 'ipod', 'mp3 file', 'aiff', 'flac'],
    attachment: ['matroska'],
    comments: OGG,
    id3: ID3_FILES,
  },
  /** By the encoder that keeps it, and with it the depth and colour of an editing codec. */
  transparency: { prores_ks: ['mov'], ffv1: ['matroska', 'avi'], 'libvpx-vp9': ['webm'], rawvideo: ['nut'] },
  /** Which loudspeaker each channel of PCM is for. Other codecs say so themselves. */
  pcmLayout: { native: [...MP4, 'wav', 'aiff', 'avi'] },
  attachments: { native: ['matroska'] },
  timecode: { native: [...MP4_FILES, ...MATROSKA] },
} satisfies Record<string, Record<string, readonly string[]>>;

type Carried = keyof typeof CARRIED;
type Place<Thing extends Carried> = keyof (typeof CARRIED)[Thing];

/** The ways in which a kind of output holds a thing, the best first. */
export function placesOf<Thing extends Carried>(thing: Thing, { format, isStreamed }: Container): Place<Thing>[] {
  const ways: [string, readonly string[]][] = Object.entries(CARRIED[thing]);
  const isOurs = (name: string): boolean => name === format || (!isStreamed && name === `${format} file`);
  return ways.flatMap(([way, formats]) => (formats.some(isOurs) ? [way as Place<Thing>] : []));
}

export const placeOf = <Thing extends Carried>(thing: Thing, container: Container): Place<Thing> | undefined =>
  placesOf(thing, container)[0];

const named = (names: string): RegExp => new RegExp(`^(${names.replaceAll(' ', '|')})$`, 'i');
const MP4_TAGS = named(
  'title artist album_artist composer album date comment genre copyright grouping lyrics description synopsis show ' +
    'episode_id network keywords episode_sort season_number media_type hd_video gapless_playback compilation track ' +
    'disc tmpo creation_time location location-\\w+',
);
const RIFF_TAGS = named(
  'title artist album date comment genre copyright language track encoded_by I(ARL|CMS|ENG|KEY|MED|SBJ|SRF)',
);
const ID3_TAGS = named(
  'title artist album_artist composer performer album date genre copyright language track disc publisher encoded_by ' +
    'compilation grouping creation_time (album|artist|title)-sort T[A-Z0-9]{3} id3v2_priv\\..*',
);

/** The only tags that ffmpeg writes as it should in these formats. */
const NAMED_TAGS: Readonly<Record<string, RegExp>> = {
  mp4: MP4_TAGS,
  ipod: MP4_TAGS,
  mov: named(
    'title artist album date comment genre copyright make model keywords creation_time location location-\\w+',
  ),
  mp3: ID3_TAGS,
  aiff: ID3_TAGS,
  wav: RIFF_TAGS,
  avi: RIFF_TAGS,
  mpegts: named('service_name service_provider'),
};

/** Whether ffmpeg itself writes a file's tag of this name. */
export function writesTag(name: string, container: Container): boolean {
  return placeOf('tags', container) === 'native' || Boolean(NAMED_TAGS[container.format]?.test(name));
}
