import { BackgroundStage } from './background.js';
import { type Chunk, Listener } from './listener.js';
import { LoudSoundStage } from './loud-sounds.js';
import type { Moment, Stage } from './moment.js';
import { SingingStage } from './singing.js';
import { SpeechStage } from './speech.js';
import { UnheardSpeechStage } from './unheard-speech.js';

const DEFAULT_THRESHOLD = 0.35;

export interface VoiceDetectorOptions {
  /** The chance of speech, above 0 and under 1, at which a word is believed. Lower keeps more. Default 0.35. */
  readonly threshold?: number;
  /** Cut music, laughter and applause too, however loud. */
  readonly voiceOnly?: boolean;
}

interface Verdict {
  readonly untilSeconds: number;
  readonly keep: boolean;
}

function toVerdicts(moments: readonly Moment[]): Verdict[] {
  return moments
    .filter(({ keep }, at) => keep !== moments[at + 1]?.keep)
    .map(({ endSeconds, keep }) => ({ untilSeconds: endSeconds, keep }));
}

/** Turns moments into verdicts, which come 4 s late, and 11 s before the first words. */
export class VoiceJudge {
  readonly #stages: readonly Stage[];

  constructor({ threshold = DEFAULT_THRESHOLD, voiceOnly }: VoiceDetectorOptions) {
    // The network alone loses words, so each step after it can only keep more. The listener gives it a second hearing
    // of what it missed. Then come speech and its edges, the background between its phrases, music and laughter, singing,
    // and what only sounds like speech. A lone word from afar, or a far voice under music, can pass them all and be lost.
    this.#stages = [
      new SpeechStage(threshold),
      new BackgroundStage(),
      ...(voiceOnly ? [] : [new LoudSoundStage(), new SingingStage()]),
      new UnheardSpeechStage(threshold),
    ];
  }

  add(moments: Moment[], isLast = false): Verdict[] {
    let given = moments;
    for (const stage of this.#stages) {
      const released: Moment[] = [];
      for (const moment of given) for (const each of stage.add(moment)) released.push(each);
      given = isLast ? released.concat(stage.finish?.() ?? []) : released;
    }
    return toVerdicts(given);
  }
}

/** A `detector` for @hushcut/core, which keeps speech. Its verdicts come 4 s late, and 11 s before the first words. */
export function voiceDetector(
  options: VoiceDetectorOptions = {},
): (audio: AsyncIterable<Chunk>) => AsyncGenerator<Verdict> {
  const { threshold = DEFAULT_THRESHOLD } = options;
  if (!(threshold > 0 && threshold < 1)) throw new RangeError(`threshold must lie between 0 and 1, not ${threshold}.`);
  return async function* detect(audio) {
    const judge = new VoiceJudge(options);
    let listener: Listener | undefined;
    for await (const chunk of audio) {
      listener ??= new Listener(chunk);
      for (const verdict of judge.add(listener.add([chunk]))) yield verdict;
    }
    yield* judge.add(listener?.finish() ?? [], true);
  };
}
