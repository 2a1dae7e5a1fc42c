import type { AudioStreamInfo, StreamInfo } from '@hushcut/ffmpeg';
import { type SourceProbe, tagValue } from '@hushcut/ffmpeg/internal';
import type { TimeSpan } from '@hushcut/timeline';

/** Where a part's picture lies, in seconds from the part's own start. */
export interface PictureSpan {
  readonly startSeconds: number;
  /** Before `startSeconds` if it opens inside an open GOP, whose first frames need the part before. */
  readonly leadingSeconds: number;
  /** When its last frame starts. */
  readonly lastSeconds: number;
  readonly frameSeconds: number;
  readonly isConstantRate: boolean;
  /** It opens with frames that an edit list hides. */
  readonly hasLeadIn: boolean;
  /** These frames are stamped too early, by this much. The other times here allow for that. */
  readonly early?: { readonly statedSeconds: readonly number[]; readonly bySeconds: number };
}

/** Where a part's sound lies, in seconds from the part's own start. */
export interface SoundSpan {
  /** Where its first packet starts, even if that is not played. */
  readonly packetsSeconds: number;
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** How long a packet lasts. Zero for lossless sound, which has neither priming nor padding. */
  readonly packetSeconds: number;
  /** It ends inside a packet, so an encoder stopped there. */
  readonly isTrimmed: boolean;
  /** Whether it can be decoded as going on from another part. */
  readonly canContinue: boolean;
}

/** What decides where a part goes. Its times count from its own start. */
export interface PartShape {
  /** The timestamp of that start. */
  readonly zeroSeconds: number;
  readonly picture?: PictureSpan;
  readonly sound: readonly SoundSpan[];
  /** Whether its sound is coded as that of the part before. */
  readonly soundsAlike: boolean;
  /** Sound is hidden only by an edit list, and not by a header that a splitter would repeat in every part. */
  readonly hasEditList: boolean;
}

/** Where a part goes, on the joined clock. */
export interface PartPlace {
  /** Where its own start falls. */
  readonly offsetSeconds: number;
  /** Where the next part takes over. */
  readonly endSeconds: number;
  /** Silence that goes before it, up to where it takes over. */
  readonly gap?: TimeSpan;
  /** Its sound is the same coded stream as that of the part before, split between two packets. */
  readonly continues: boolean;
  /** For each track: where its own start falls, and where it is cut off. */
  readonly sound: readonly { readonly offsetSeconds: number; readonly untilSeconds: number }[];
}

/** A subtitle track of a joined recording. */
interface JoinedSubtitles {
  /** The first part's own, or else a later one's under an index that the first part does not use. */
  readonly track: StreamInfo;
  /** Its piece in each part that has one. */
  readonly members: (StreamInfo | undefined)[];
}

export const languageOf = ({ tags }: StreamInfo): string => tagValue(tags, 'language') ?? 'und';
const titleOf = ({ tags }: StreamInfo): string | undefined => tagValue(tags, 'title');

type Likeness = (a: StreamInfo, b: StreamInfo) => boolean;
/** The strongest first. */
const SUBTITLE_LIKENESSES: readonly Likeness[] = [
  (a, b) => languageOf(a) === languageOf(b) && titleOf(a) === titleOf(b),
  (a, b) => languageOf(a) === languageOf(b),
];
const SOUND_LIKENESSES: readonly Likeness[] = [
  ...SUBTITLE_LIKENESSES,
  (a, b) => titleOf(a) !== undefined && titleOf(a) === titleOf(b),
  () => true,
];

/** Each track of the joined recording, as its piece in each part. Among equals, tracks are paired by their order. */
function pairTracks<Track extends StreamInfo>(
  parts: readonly (readonly Track[])[],
  likenesses: readonly Likeness[],
): (Track | undefined)[][] {
  const joined: { model: Track; members: (Track | undefined)[] }[] = [];
  for (const [place, tracks] of parts.entries()) {
    const unpaired = new Set(tracks);
    for (const isAlike of likenesses) {
      for (const track of unpaired) {
        const match = joined.find(({ model, members }) => !members[place] && isAlike(model, track));
        if (!match) continue;
        match.members[place] = track;
        unpaired.delete(track);
      }
    }
    for (const model of unpaired)
      joined.push({ model, members: parts.map((_, at) => (at === place ? model : undefined)) });
  }
  return joined.map(({ members }) => members);
}

/** Pairs the parts' sound tracks by language and title, and the rest by their order. */
export const soundOfParts = (parts: readonly (readonly AudioStreamInfo[])[]): (AudioStreamInfo | undefined)[][] =>
  pairTracks(parts, SOUND_LIKENESSES);

/** Pairs the parts' subtitles by language and title. */
export function subtitlesOfParts(parts: readonly { readonly probe: SourceProbe }[]): JoinedSubtitles[] {
  const subtitles = parts.map(({ probe }) => probe.streams.filter(({ type }) => type === 'subtitle'));
  let nextIndex = parts[0]?.probe.streams.length ?? 0;
  return pairTracks(subtitles, SUBTITLE_LIKENESSES).map((members) => ({
    track: members[0] ?? { ...(members.find(Boolean) as StreamInfo), index: nextIndex++ },
    members,
  }));
}
