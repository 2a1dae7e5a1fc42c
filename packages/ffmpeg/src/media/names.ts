import type { StreamInfo, Tags } from '../probe/types.js';

/** Containers differ in the case of their tags' names. */
export function tagValue(tags: Tags, name: string): string | undefined {
  return Object.entries(tags).find(([key]) => key.toLowerCase() === name.toLowerCase())?.[1];
}

export const timecodeOf = (holders: readonly { readonly tags: Tags }[]): string | undefined =>
  holders.map(({ tags }) => tagValue(tags, 'timecode')).find(Boolean);

/** For messages: `the subtitles in stream 3 (subrip, fra)`. */
export function nameStream(what: string, { index, codec, codecTag, tags }: StreamInfo): string {
  const labels = ['language', 'title', 'filename'].map((name) => tagValue(tags, name));
  const details = [codec === 'bin_data' ? codecTag : (codec ?? codecTag), ...labels]
    .filter((detail) => detail && detail !== 'und')
    .join(', ');
  return `${what} in stream ${index}${details && ` (${details})`}`;
}
