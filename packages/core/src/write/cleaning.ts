import type { WritingOptions } from '@hushcut/decide/internal';
import { Evener } from '@hushcut/loudness';
import { type LoudnessBlocks, speakersOf } from '@hushcut/loudness/internal';
import { BleedHolder } from '@hushcut/mix';
import { areMicrophones } from '../job/channels.js';
import type { Task } from '../job/task.js';
import type { Found } from '../measure/find-cuts.js';
import type { Mixing } from '../read/mixer.js';

export const isCleaned = ({ denoise = false, even = false }: WritingOptions): boolean => denoise !== false || even;

/** The chain that cleans each voice, for one pass. */
export async function cleaningFor(
  { tracks }: Task,
  { denoise = false, even, keepBleed }: WritingOptions,
  gainsDb: readonly number[],
  found: Found | undefined,
): Promise<Mixing['chainOf']> {
  const holder = tracks.sum && gainsDb.length > 1 && !keepBleed ? new BleedHolder() : undefined;
  const denoising = denoise === false ? undefined : await import('@hushcut/denoise');
  const strength = typeof denoise === 'number' ? denoise : undefined;
  const voice = even ? await import('@hushcut/voice') : undefined;
  const microphones = (even && found?.members.flatMap(({ loudness }) => loudness)) || [];
  const speakers = speakersOf(microphones);
  return (format, place) => {
    const speaker = speakers[microphones.indexOf(found?.loudness[place] as LoudnessBlocks)];
    const speechLufs = Number(speaker?.speechLufs) + (gainsDb[place] as number) || undefined;
    const isApart = tracks.audio.some((track) => areMicrophones(track) && track.channels === format.channels);
    // Bleed is known by its steady gap to the speaker's own microphone, so it is held down before that is evened.
    return [
      denoising && new denoising.Denoiser({ ...format, strength, areMicrophones: isApart }),
      holder?.addMicrophone(format),
      voice && new Evener({ ...format, voice: new voice.VoiceMeter(format), speechLufs, isBleed: speaker?.isBleed }),
    ].filter((processor) => processor !== undefined);
  };
}
