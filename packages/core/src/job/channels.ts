import type { AudioStreamInfo } from '@hushcut/ffmpeg';

/** A layout of loudspeakers as ffmpeg prints it, in the form that its filters take. Undefined for any other. */
export function layoutName(printed = ''): string | undefined {
  const name = /^\d+ channels \((.*)\)$/.exec(printed)?.[1] ?? printed;
  return /^[\w.()+-]+$/.test(name) ? name : undefined;
}

export const isAmbisonic = ({ channelLayout = '' }: AudioStreamInfo): boolean => channelLayout.startsWith('ambisonic');

/** Channels that are for no loudspeaker. Left to guess, ffmpeg would take one for an LFE, and filter or drop it. */
export const areMicrophones = ({ channels = 0, channelLayout }: AudioStreamInfo): boolean =>
  channels > 2 && !layoutName(channelLayout);
