import type { StreamInfo } from '@hushcut/ffmpeg';
import type { Recording } from './tracks.js';

/** A subtitle track of a joined recording. */
export interface JoinedSubtitles {
  /** The first part's own, or else a later one's under an index that the first part does not use. */
  readonly track: StreamInfo;
  /** Its piece in each part that has one. */
  readonly members: (StreamInfo | undefined)[];
}

/** Matches the parts' subtitles by language, and within one language by their order. */
export function subtitlesOfParts(parts: readonly Pick<Recording, 'probe'>[]): JoinedSubtitles[] {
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
