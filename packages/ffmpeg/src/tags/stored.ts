import type { ChapterInfo } from '../probe/types.js';

export type TagList = readonly (readonly [name: string, value: string])[];

/** A tag as its file stores it, so that a file of the same kind can get it whole, whether or not ffmpeg knows it. */
export interface StoredTag {
  /** A frame, an item, a chunk or a box of MP4's user data. No output can take an `unfit` one as it is. */
  readonly kind: 'id3' | 'itunes' | 'udta' | 'wav' | 'aiff' | 'unfit';
  readonly id: string;
  readonly body: Buffer;
  /** As other formats would call it. */
  readonly name: string;
  /** Absent unless it holds text. */
  readonly values?: readonly string[];
}

export interface StoredChapter extends ChapterInfo {
  /** The frames of an ID3 chapter, such as its link and picture, or the notes of a WAV's cue point. */
  readonly stored?: readonly StoredTag[];
  /** ID3's table of contents leaves it out: it only changes the picture or link. */
  readonly isUnlisted?: boolean;
  /** Of one of AIFF's markers. */
  readonly markerId?: number;
}

/** A chapter on the output's clock. */
export interface Chapter extends Pick<StoredChapter, 'tags' | 'stored' | 'isUnlisted' | 'markerId'> {
  readonly startMs: number;
  readonly endMs: number;
}

/** Tags, frames and chunks that describe the source's bytes, length or waveform, and would be wrong on the output. */
const STALE_TAGS =
  /^(encoder|duration|bps|number_of_\w+|_statistics_\w+|major_brand|minor_version|compatible_brands|vendor_id|rotate|timecode|time_reference|tlen|.*itunsmpb|mllt|aspi|seek|poss|peak|levl|minf|elm1|regn|dgda|ovwf|lgwv|resu|filesize|variant_bitrate|r_frame_rate|alpha_mode)(-\w+)?$/i;
/** Gains and peaks: ReplayGain and its forerunners, Opus's, Sound Check, Windows Media's and Broadcast Wave's. */
const LEVEL_TAGS =
  /replay_?gain|r128_\w+_gain|itunnorm|(mp3|aac)gain_|^rg_(radio|audiophile|peak)|^(rva[2d]|rgad)|peakvalue|averagelevel|wmadrc|loudness_?(value|range)|max_?(true_?peak|momentary|short_?term)/i;

export const isLasting = (name: string, changesLevel = false): boolean =>
  !STALE_TAGS.test(name) && !(changesLevel && LEVEL_TAGS.test(name));

/** Each name's ID3 frames, and then its iTunes items. ffmpeg knows more names, but not all of these. */
const EQUIVALENTS: Readonly<Record<string, readonly string[]>> = {
  title: ['TIT2', '©nam'],
  artist: ['TPE1', '©ART'],
  album: ['TALB', '©alb'],
  album_artist: ['TPE2', 'aART'],
  comment: ['COMM', '©cmt'],
  lyrics: ['USLT', '©lyr'],
  date: ['TDRC', 'TYER', 'TDAT', 'TIME', '©day'],
  genre: ['TCON', '©gen', 'gnre'],
  track: ['TRCK', 'trkn'],
  disc: ['TPOS', 'disk'],
  encoder: ['TSSE', '©too'],
  publisher: ['TPUB', '©pub'],
  movementname: ['MVNM', '©mvn'],
  movement: ['MVIN'],
  narrator: ['©nrt'],
  work: ['©wrk'],
};

export const nameOf = (id: string): string =>
  Object.entries(EQUIVALENTS).find(([, ids]) => ids.includes(id))?.[0] ?? id;

export function idOf(name: string, kind: 'id3' | 'itunes'): string | undefined {
  const [, ids] = Object.entries(EQUIVALENTS).find(([known]) => known === name.toLowerCase()) ?? [];
  return ids?.find((id) => /^[A-Z]/.test(id) === (kind === 'id3'));
}

/** Those of `wanted` that are not among `present`. Only some ids may come twice, under different names. */
export function missingTags(wanted: readonly StoredTag[], present: readonly StoredTag[]): StoredTag[] {
  const keyOf = ({ id, name }: StoredTag): string => (id === 'TXXX' || id === '----' ? name : id);
  const keys = new Set(present.map(keyOf));
  return wanted.filter((tag) => !keys.has(keyOf(tag)));
}
