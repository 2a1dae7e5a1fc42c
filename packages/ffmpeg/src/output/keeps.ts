/** What a kind of file holds beside picture and sound, as ffmpeg writes it. */
export interface Keeps {
  /** The names of the file's own tags that it has a place for. */
  readonly tags?: RegExp;
  /** Tags of all other names are added once ffmpeg has written the file. */
  readonly keyedTags?: boolean;
  /** `comments` are Vorbis comments. */
  readonly chapters?: 'native' | 'comments';
  /** Its one codec for text subtitles, or `any`. */
  readonly subtitles?: 'mov_text' | 'webvtt' | 'any';
  readonly covers?: 'stream' | 'attachment' | 'comments';
  readonly attachments?: boolean;
  readonly timecode?: boolean;
}

const ANY = /^/;
const named = (names: string): RegExp => new RegExp(`^(${names.replaceAll(' ', '|')})$`, 'i');

export const MP4_KEEPS: Keeps = {
  tags: named(
    'title artist album_artist composer album date comment genre copyright grouping lyrics description synopsis show ' +
      'episode_id network keywords episode_sort season_number media_type hd_video gapless_playback compilation track ' +
      'disc tmpo creation_time location location-\\w+',
  ),
  keyedTags: true,
  chapters: 'native',
  subtitles: 'mov_text',
  covers: 'stream',
  timecode: true,
};
/** A fragmented MP4's index is sent before the rest is known, and cannot be added to. */
export const FRAGMENTED_MP4_KEEPS: Keeps = { tags: MP4_KEEPS.tags, chapters: 'native' };
export const MOV_KEEPS: Keeps = {
  ...MP4_KEEPS,
  tags: named(
    'title artist album date comment genre copyright make model keywords creation_time location location-\\w+',
  ),
  covers: undefined,
};
export const MATROSKA_KEEPS: Keeps = {
  tags: ANY,
  chapters: 'native',
  subtitles: 'any',
  covers: 'attachment',
  attachments: true,
  timecode: true,
};
export const WEBM_KEEPS: Keeps = { tags: ANY, chapters: 'native', subtitles: 'webvtt', timecode: true };
export const ID3_KEEPS: Keeps = { tags: ANY, chapters: 'native', covers: 'stream' };
/** ffmpeg seeks back to state the size of an ID3 tag, which a picture puts out of its reach in a stream. */
export const STREAMED_ID3_KEEPS: Keeps = { ...ID3_KEEPS, covers: undefined };
export const FLAC_KEEPS: Keeps = { tags: ANY, chapters: 'comments', covers: 'stream' };
export const OGG_KEEPS: Keeps = { tags: ANY, chapters: 'comments', covers: 'comments' };
export const RIFF_KEEPS: Keeps = {
  tags: named('title artist album date comment genre copyright language track encoded_by'),
};
export const MPEGTS_KEEPS: Keeps = { tags: named('service_name service_provider') };
export const TAGS_ONLY: Keeps = { tags: ANY };
