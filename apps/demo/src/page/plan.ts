import { type DecideOptions, type DetectResult, decide } from '@hushcut/core/pure';
import type { CutList } from '@hushcut/timeline';
import type { Pause } from './edits.js';
import type { Measured } from './measurements.js';

export interface Plan extends Omit<DetectResult, 'thresholdDb'> {
  pauses: Pause[];
  /** Absent where speech decides. */
  thresholdDb?: number;
}

function pausesOf({ keep, duration = 0 }: CutList): Pause[] {
  return [...keep, { start: duration, end: duration, speed: 1 }]
    .flatMap(({ start, end, speed = 1 }, place) => [
      { start: keep[place - 1]?.end ?? 0, end: start, speed: 0 },
      { start, end, speed },
    ])
    .filter(({ start, end, speed }) => speed !== 1 && end - start > 1e-5);
}

export function planCuts({ measurements, isVoice }: Measured, options: DecideOptions): Plan {
  const found = decide(measurements, { ...options, voice: isVoice });
  return { ...found, pauses: pausesOf(found.cutList), thresholdDb: isVoice ? undefined : found.thresholdDb };
}
