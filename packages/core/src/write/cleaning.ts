import type { WritingOptions } from '@hushcut/decide/internal';
import { Evener } from '@hushcut/loudness';
import { type LoudnessBlocks, speakersOf } from '@hushcut/loudness/internal';
import { BleedHolder } from '@hushcut/mix';
import type { Task } from '../job/task.js';
import type { Found } from '../measure/find-cuts.js';
import type { Mixing } from '../read/mixer.js';

export const isCleaned = ({ even }: WritingOptions): boolean => Boolean(even);

/** The chain that cleans each voice, for one pass. */
export async function cleaningFor(
  { tracks }: Task,
  { even, keepBleed }: WritingOptions,
  gainsDb: readonly number[],
  found: Found | undefined,
): Promise<Mixing['chainOf']> {
  const holder = tracks.sum && gainsDb.length > 1 && !keepBleed ? new BleedHolder() : undefined;
  const voice = even ? await import('@hushcut/voice') : undefined;
  const microphones = (even && found?.members.flatMap(({ loudness }) => loudness)) || [];
  const speakers = speakersOf(microphones);
  return (format, place) => {
    const speaker = speakers[microphones.indexOf(found?.loudness[place] as LoudnessBlocks)];
    const speechLufs = Number(speaker?.speechLufs) + (gainsDb[place] as number) || undefined;
    // Bleed is known by its steady gap to the speaker's own microphone, so it is held down before that is evened.
    return [
      holder?.addMicrophone(format),
      voice && new Evener({ ...format, voice: new voice.VoiceMeter(format), speechLufs, isBleed: speaker?.isBleed }),
    ].filter((processor) => processor !== undefined);
  };
}
