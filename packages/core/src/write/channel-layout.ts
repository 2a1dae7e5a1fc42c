import { type Container, placeOf } from '@hushcut/ffmpeg/internal';
import { areMicrophones, isAmbisonic, layoutName } from '../job/channels.js';
import type { SoundTrack } from '../job/tracks.js';

/** The layouts that every player of a codec knows, by number of channels from 3. */
const XIPH_LAYOUTS = ['3.0', 'quad', '5.0', '5.1', '6.1', '7.1'];
const AAC_LAYOUTS = ['3.0', '4.0', '5.0', '5.1', '6.1', '7.1'];
/** For microphones, where a layout must be named: these have no LFE. */
const FULL_RANGE_LAYOUTS = ['3.0', '4.0', '5.0', '6.0', '7.0', 'octagonal'];
const NEEDS_USUAL_LAYOUT = /^(opus|.*vorbis|alac|.*ac3|dca)$/;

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

/** Restores a track's layout, as NUT carries only the number of channels, and fits it to the encoder. */
export function layoutFilters(track: SoundTrack, encoder: string, isMixedDown = false): string[] {
  const { channels = 0, channelLayout, remix } = track;
  const label = (layout: string | undefined): string[] => (layout ? [`channelmap=channel_layout=${layout}`] : []);
  if (remix) return label(remix.channelLayout);
  if (channels <= 2) return [];
  const name = layoutName(channelLayout);
  const isXiph = /opus|vorbis/.test(encoder);
  const usual = (isXiph ? XIPH_LAYOUTS : AAC_LAYOUTS)[channels - 3];
  if (!name && !isMixedDown && /^pcm_|libopus/.test(encoder)) return [];
  if (!name) return label(!isMixedDown && NEEDS_USUAL_LAYOUT.test(encoder) ? usual : FULL_RANGE_LAYOUTS[channels - 3]);
  if (!/aac|opus|vorbis|alac|mp3/.test(encoder)) return label(name);
  // These codecs have one standard pair of surround channels, which ffmpeg calls "back".
  const layout = name.replace(/^(5\.[01]|quad)\(side\)$/, '$1');
  if (!isXiph || !usual || layout === usual) return label(layout);
  return [...label(layout), `aformat=channel_layouts=${WIDENED[layout] ?? '7.1'}`];
}

/** What an output cannot say of a track's channels, as words that follow "the sound". */
export function layoutLoss(track: SoundTrack, encoder: string, container: Container): string | undefined {
  const { channels = 0, channelLayout } = track;
  if (channels <= 2 || /mp3/.test(encoder)) return undefined;
  if (isAmbisonic(track) && encoder !== 'libopus')
    return 'is ambisonic, which only Opus can say. Its channels are kept.';
  if (areMicrophones(track)) {
    const hasLfe = channels > 5 && NEEDS_USUAL_LAYOUT.test(encoder);
    return hasLfe ? `has a microphone on channel 4, which ${encoder} takes for an LFE.` : undefined;
  }
  const isUnsaid = encoder.startsWith('pcm_') && !placeOf('pcmLayout', container);
  return isUnsaid
    ? `is ${channelLayout}, which ${container.format} cannot say of PCM. Its channels are kept.`
    : undefined;
}
