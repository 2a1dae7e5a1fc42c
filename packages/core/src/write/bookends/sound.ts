import { buffer } from 'node:stream/consumers';
import { LOG_ARGS, type ProcessGroup } from '@hushcut/ffmpeg/internal';
import { levelLoudness } from '@hushcut/loudness';
import { fromFloats, type PcmLayout, toFloats } from '@hushcut/pcm';
import { type Bookend, bookendSoundArgs } from '../../job/publishing.js';

/** A track that needs more is the hiss of a clip that was meant to be silent. */
const MOST_GAIN_DB = 35;

/** How loud the speech is in the result. NaN if it cannot be measured. */
export interface SpeechLevel {
  readonly loudnessLufs: number;
  readonly ceilingDb: number;
}

/** Sound for as long as `bookend` lasts, as loud as the speech. Silence makes up what it lacks. */
export async function bookendSound(
  bookend: Bookend,
  layout: PcmLayout,
  { loudnessLufs, ceilingDb }: SpeechLevel,
  processes: ProcessGroup,
): Promise<Buffer> {
  const { source, tracks, seconds } = bookend;
  const pcm = Buffer.alloc(Math.round(seconds * layout.sampleRate) * layout.blockBytes);
  if (tracks.audio.length === 0) return pcm;
  const floats = { ...layout, format: 'f32le' } as const;
  const format = ['-ar', `${layout.sampleRate}`, '-ac', `${layout.channels}`, '-f', floats.format, 'pipe:1'];
  const pipes = { role: `reading ${source.name}`, feed: source.stream, stdout: 'pipe' } as const;
  const child = processes.start([...LOG_ARGS, ...bookendSoundArgs(bookend), ...format], pipes);
  const own = await buffer(child.stdout);
  const aim = { ...floats, ceilingDb, loudnessLufs: Math.min(Math.max(loudnessLufs, -60), -5) };
  const levelled = Number.isNaN(loudnessLufs) ? undefined : levelLoudness(own, aim);
  fromFloats(toFloats(levelled && levelled.gainDb <= MOST_GAIN_DB ? levelled.data : own, floats), layout).copy(pcm);
  return pcm;
}
