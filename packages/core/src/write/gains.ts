import type { WritingOptions } from '@hushcut/decide/internal';
import type { FoundLevelling, Levelling } from '@hushcut/loudness';
import type { LoudnessBlocks } from '@hushcut/loudness/internal';
import { hasBookends } from '../job/publishing.js';
import { tracksToRead } from '../job/sum.js';
import { nameOf, type Task } from '../job/task.js';
import type { SoundTrack } from '../job/tracks.js';
import type { Found } from '../measure/find-cuts.js';
import { levelPass, type Survey } from '../measure/measure-pass.js';
import type { Mixing } from '../read/mixer.js';
import type { SpeechLevel } from './bookends/sound.js';
import { cleaningFor, voiceGainsDb } from './cleaning.js';
import { ceilingDbFor, describeLevelling, levellingFor, limitFor } from './leveller.js';

/** The sound of one output. */
interface Sound {
  readonly audio: readonly SoundTrack[];
  /** For each of those. */
  readonly encoders: readonly string[];
  readonly survey: Survey & { readonly isOneOfSeveral: boolean };
  readonly usesMixer: boolean;
  /** What the mixer makes must be measured, in a pass of its own. */
  readonly needsLevelPass: boolean;
}

export interface Gains {
  /** For sound that is added up or cleaned. Each pass needs its own. */
  readonly mixing?: () => Promise<Mixing>;
  readonly levellings?: readonly (Levelling | undefined)[];
  /** For an intro or outro. */
  readonly speech?: SpeechLevel;
}

/** Each voice's gain and cleaning, and each track's levelling. Without `found`, no level is changed. */
export async function findGains(task: Task, wishes: WritingOptions, sound: Sound, found?: Found): Promise<Gains> {
  const { audio, encoders, survey, usesMixer } = sound;
  const { loudnessLufs } = wishes;
  const isMeasured = found && loudnessLufs;
  const isSummed = Boolean(audio[0]?.summed);
  // The tracks of one file keep their balance.
  const gainsDb = isMeasured && task.tracks.sum ? voiceGainsDb(found) : tracksToRead(audio).map(() => 0);
  const mixing = async (): Promise<Mixing> => ({
    gainsDb,
    isSummed,
    chainOf: await cleaningFor(task, wishes, gainsDb, found),
  });
  const tracks = sound.needsLevelPass ? await levelPass(task, survey, mixing) : (found?.loudness ?? []);
  const shared = { speed: task.publishing.speed, isOneOfSeveral: survey.isOneOfSeveral };

  /** That of the loudest track. */
  function speechLevel({ cuts }: Found): SpeechLevel {
    const aim = { ...shared, loudnessLufs: -23, encoder: encoders[0] as string };
    const own = tracks.map((blocks) => levellingFor(blocks, cuts, aim).sourceLufs);
    const [loudest = Number.NaN] = own.filter(Number.isFinite).sort((a, b) => b - a);
    return { loudnessLufs: loudnessLufs ?? loudest, ceilingDb: ceilingDbFor(aim.encoder) };
  }

  function level({ cuts, members, hasSpeech }: Found, loudnessLufs: number): Levelling[] {
    const aim = { ...shared, loudnessLufs, isOneOfSeveral: shared.isOneOfSeveral || tracks.length > 1 };
    const spoken = members.flatMap((member) => member.loudness.filter((_, at) => member.hasSpeech[at]));
    return tracks.map((blocks, index) => {
      const encoder = encoders[index] as string;
      const find = (own: LoudnessBlocks): FoundLevelling => levellingFor(own, cuts, { ...aim, encoder });
      const own = find(blocks);
      const isBackground = !isSummed && hasSpeech[index] === false;
      const mostDb = Math.min(...(isBackground ? spoken : []).map((voice) => find(voice).gainDb));
      const levelling = own.gainDb > mostDb ? { ...own, gainDb: mostDb, shortLu: 0 } : own;
      const name = `${tracks.length > 1 ? `audio track ${index} of ` : ''}${nameOf(task)}`;
      for (const message of describeLevelling(name, levelling, loudnessLufs)) task.onMessage?.(message);
      return levelling;
    });
  }

  const limits = usesMixer ? encoders.map(limitFor) : undefined;
  return {
    mixing: usesMixer ? mixing : undefined,
    levellings: isMeasured ? level(found, loudnessLufs) : limits,
    speech: found && tracks[0] && hasBookends(task.publishing) ? speechLevel(found) : undefined,
  };
}
