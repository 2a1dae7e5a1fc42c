import type { ChapterInfo } from '../probe/types.js';

export type TagList = readonly (readonly [name: string, value: string])[];

/** A tag as its file stores it, so that a file of the same kind can get it whole, whether or not ffmpeg knows it. */
export interface StoredTag {
  /** An ID3 frame, an iTunes item, or a chunk of WAV or AIFF. No output can take an `unfit` one as it is. */
  readonly kind: 'id3' | 'itunes' | 'wav' | 'aiff' | 'unfit';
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
}

/** A chapter on the output's clock. */
export interface Chapter extends Pick<StoredChapter, 'tags' | 'stored' | 'isUnlisted'> {
  readonly startMs: number;
  readonly endMs: number;
}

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
