import type { WritingOptions } from '@hushcut/decide/internal';
import { Evener } from '@hushcut/loudness';
import { balanceGainsDb, type LoudnessBlocks, speakersOf } from '@hushcut/loudness/internal';
import { BleedHolder } from '@hushcut/mix';
import { areMicrophones } from '../job/channels.js';
import type { Task } from '../job/task.js';
import type { Found } from '../measure/find-cuts.js';
import type { Mixing } from '../read/mixer.js';

export const isCleaned = ({ denoise = false, even = false }: WritingOptions): boolean => denoise !== false || even;

type Metered = Pick<Found, 'loudness'>;

/** Brings the speakers of a mix level with each other. */
export function voiceGainsDb({ loudness, cuts, hasSpeech }: Pick<Found, 'loudness' | 'cuts' | 'hasSpeech'>): number[] {
  const speakers = loudness.filter((_, at) => hasSpeech[at] || !hasSpeech.includes(true));
  const speakerGainsDb = balanceGainsDb(speakers, cuts);
  return loudness.map((voice) => speakerGainsDb[speakers.indexOf(voice)] ?? 0);
}

/** The chain that cleans each voice, for one pass from `startSeconds` on. */
export async function cleaningFor(
  { tracks }: Task,
  { denoise = false, even, keepBleed }: WritingOptions,
  gainsDb: readonly number[],
  found: (Metered & { readonly members: readonly Metered[] }) | undefined,
  startSeconds = 0,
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
    const isBleed = (seconds: number): boolean => Boolean(speaker?.isBleed?.(startSeconds + seconds));
    const isApart = tracks.audio.some((track) => areMicrophones(track) && track.channels === format.channels);
    // Bleed is known by its steady gap to the speaker's own microphone, so it is held down before that is evened.
    return [
      denoising && new denoising.Denoiser({ ...format, strength, areMicrophones: isApart }),
      holder?.addMicrophone(format),
      voice && new Evener({ ...format, voice: new voice.VoiceMeter(format), speechLufs, isBleed }),
    ].filter((processor) => processor !== undefined);
  };
}
