import type { StreamInfo } from '@hushcut/ffmpeg';
import type { SourceProbe } from '@hushcut/ffmpeg/internal';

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

/** Matches the parts' subtitles by language, and within one language by their order. */
export function subtitlesOfParts(parts: readonly { readonly probe: SourceProbe }[]): JoinedSubtitles[] {
  const byKey = new Map<string, JoinedSubtitles>();
  let nextIndex = parts[0]?.probe.streams.length ?? 0;
  for (const [place, { probe }] of parts.entries()) {
    const languages: string[] = [];
    for (const stream of probe.streams.filter(({ type }) => type === 'subtitle')) {
      const language = stream.tags.language ?? stream.tags.LANGUAGE ?? 'und';
      const key = `${languages.filter((other) => other === language).length} ${language}`;
      languages.push(language);
      const joined = byKey.get(key) ?? { track: place === 0 ? stream : { ...stream, index: nextIndex++ }, members: [] };
      joined.members[place] = stream;
      byKey.set(key, joined);
    }
  }
  return [...byKey.values()];
}
