import type { Detector } from './detector.js';
import { refuse } from './refuse.js';

export interface VoiceOptions {
  /** Keep speech, and loud music, laughter or applause, in place of going by `thresholdDb`. */
  readonly voice?: boolean;
  /** The chance of speech at which a word is believed. Lower keeps more. Default 0.35. It implies `voice`. */
  readonly voiceThreshold?: number;
  /** Cut music, laughter and applause too. It implies `voice`. */
  readonly voiceOnly?: boolean;
}

/** The longest that its verdicts are late. */
export const VOICE_WAIT_SECONDS = 11;

/** The voice detector, if the options ask for it. The network is loaded when it is first called. */
export function chosenVoiceDetector({ voice, voiceThreshold, voiceOnly }: VoiceOptions): Detector | undefined {
  const threshold = voiceThreshold ?? undefined;
  if (threshold !== undefined && !(threshold > 0 && threshold < 1)) {
    refuse(`the voice threshold is a chance between 0 and 1, such as 0.35, not ${threshold}.`);
  }
  if (!(voice ?? (voiceOnly || threshold))) return undefined;
  return async function* detect(audio) {
    const { voiceDetector } = await import('@hushcut/voice');
    yield* voiceDetector({ threshold, voiceOnly })(audio);
  };
}
