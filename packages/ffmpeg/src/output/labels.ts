import { tagValue } from '../media/names.js';
import type { StreamInfo, Tags } from '../probe/types.js';
import { isLasting } from '../tags/stored.js';
import { type Container, isQuickTimeKind } from './containers.js';

/** A track's tag is one argument, and longer text goes past the system's limit on that. */
const MAX_TRACK_TAG_LENGTH = 30_000;
const DEFAULT_HANDLER = /Handler|^Core Media|^ISO Media|^GPAC|^L-SMASH/;
/** Those that every supported version of ffmpeg knows. */
const DISPOSITION = /^(default|dub|original|comment|lyrics|karaoke|forced|hearingImpaired|visualImpaired)$/;

export function lastingTags(tags: Tags, changesLevel = false): [string, string][] {
  return Object.entries(tags).filter(([name]) => isLasting(name, changesLevel));
}

/** MP4 players show a track's handler name where others show its title. */
export function trackTitle({ tags }: StreamInfo): string {
  const handler = tagValue(tags, 'handler_name') ?? '';
  return tagValue(tags, 'title') ?? tagValue(tags, 'name') ?? (DEFAULT_HANDLER.test(handler) ? '' : handler);
}

export const fitsTrack = ([, value]: readonly [string, string]): boolean => value.length < MAX_TRACK_TAG_LENGTH;

/** Output options that give a stream its source's tags and flags. */
export function labelArgs(stream: StreamInfo, specifier: string, container: Container, changesLevel = false): string[] {
  const kept = lastingTags(stream.tags, changesLevel).filter(fitsTrack);
  const tags = new Map(kept.map(([name, value]) => [name.toLowerCase(), value]));
  const title = trackTitle({ ...stream, tags: Object.fromEntries(tags) });
  for (const name of ['handler_name', 'name']) tags.delete(name);
  if (title) tags.set('title', title);
  if (title && isQuickTimeKind(container)) tags.set('handler_name', title);

  const flags = Object.keys(stream.disposition).filter((name) => stream.disposition[name] && DISPOSITION.test(name));
  return [
    ...[...tags].flatMap(([name, value]) => [`-metadata:s:${specifier}`, `${name}=${value}`]),
    ...[`-disposition:${specifier}`, flags.join('+').replaceAll('I', '_i') || '0'],
  ];
}
