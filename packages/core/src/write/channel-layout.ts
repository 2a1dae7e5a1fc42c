import type { SoundTrack } from '../job/tracks.js';

/** The layouts that every player of a codec knows, by number of channels from 3. */
const XIPH_LAYOUTS = ['3.0', 'quad', '5.0', '5.1', '6.1', '7.1'];
const AAC_LAYOUTS = ['3.0', '4.0', '5.0', '5.1', '6.1', '7.1'];

/** The smallest of those that has a place for each channel of a rarer layout. */
const WIDENED: Readonly<Record<string, string>> = {
  '2.1': '5.1',
  '3.0(back)': '6.1',
  '3.1': '5.1',
  '4.0': '6.1',
  '4.1': '6.1',
  '6.0': '6.1',
  '7.0': '7.1',
};

/** A layout as ffmpeg prints it, in the form that its filters take. Undefined for a mere number of channels. */
export function layoutName(printed = ''): string | undefined {
  const name = /^\d+ channels \((.*)\)$/.exec(printed)?.[1] ?? printed;
  return /^[\w.()+-]+$/.test(name) ? name : undefined;
}

/** Restores a track's layout, as NUT carries only the number of channels, and fits it to the encoder. */
export function layoutFilters({ channels = 0, channelLayout, remix }: SoundTrack, encoder: string): string[] {
  const label = (layout: string | undefined): string[] => (layout ? [`channelmap=channel_layout=${layout}`] : []);
  if (remix) return label(remix.channelLayout);
  if (channels <= 2) return [];
  const name = layoutName(channelLayout);
  if (!/aac|opus|vorbis|alac|mp3/.test(encoder)) return label(name);

  const isXiph = /opus|vorbis/.test(encoder);
  const usual = (isXiph ? XIPH_LAYOUTS : AAC_LAYOUTS)[channels - 3];
  if (!name) return label(usual);
  // These codecs have one standard pair of surround channels, which ffmpeg calls "back".
  const layout = name.replace(/^(5\.[01]|quad)\(side\)$/, '$1');
  if (!isXiph || !usual || layout === usual) return label(layout);
  return [...label(layout), `aformat=channel_layouts=${WIDENED[layout] ?? '7.1'}`];
}
