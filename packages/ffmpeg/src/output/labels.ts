import { tagValue } from '../media/names.js';
import type { StreamInfo, Tags } from '../probe/types.js';
import { type Container, isQuickTimeKind } from './containers.js';

/** Tags, frames and chunks that describe the source's bytes, length or waveform, and would be wrong on the output. */
const STALE_TAGS =
  /^(encoder|duration|bps|number_of_\w+|_statistics_\w+|major_brand|minor_version|compatible_brands|vendor_id|rotate|timecode|time_reference|tlen|.*itunsmpb|mllt|aspi|seek|poss|peak|levl|minf|elm1|regn|dgda|ovwf|lgwv|resu|filesize|variant_bitrate|r_frame_rate|alpha_mode)(-\w+)?$/i;
/** Gains and peaks: ReplayGain and its forerunners, Opus's, Sound Check, Windows Media's and Broadcast Wave's. */
const LEVEL_TAGS =
  /replay_?gain|r128_\w+_gain|itunnorm|(mp3|aac)gain_|^rg_(radio|audiophile|peak)|^(rva[2d]|rgad)|peakvalue|averagelevel|wmadrc|loudness_?(value|range)|max_?(true_?peak|momentary|short_?term)/i;
/** A track's tag is one argument, and longer text goes past the system's limit on that. */
const MAX_TRACK_TAG_LENGTH = 30_000;
const DEFAULT_HANDLER = /Handler|^Core Media|^ISO Media|^GPAC|^L-SMASH/;
/** Those that every supported version of ffmpeg knows. */
const DISPOSITIONS = [
  'default',
  'dub',
  'original',
  'comment',
  'lyrics',
  'karaoke',
  'forced',
  'hearingImpaired',
  'visualImpaired',
];

export const isLasting = (name: string, changesLevel = false): boolean =>
  !STALE_TAGS.test(name) && !(changesLevel && LEVEL_TAGS.test(name));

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

  const flags = DISPOSITIONS.filter((name) => stream.disposition[name]).map((name) => name.replace('I', '_i'));
  return [
    ...[...tags].flatMap(([name, value]) => [`-metadata:s:${specifier}`, `${name}=${value}`]),
    ...[`-disposition:${specifier}`, flags.join('+') || '0'],
  ];
}
