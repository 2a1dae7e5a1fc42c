import type { WritingOptions } from '@hushcut/decide/internal';
import type { Mixing } from '../read/mixer.js';

export const isCleaned = (_wishes: WritingOptions): boolean => false;

/** The chain that cleans each voice, for one pass. */
export async function cleaningFor(_wishes: WritingOptions): Promise<Mixing['chainOf']> {
  return (_format) => [];
}
