import { type DetectResult, decide, type Measurements, type Settings } from '@hushcut/decide';
import type { CutList } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import type { Edits } from '../../api.js';
import type { Pause } from './edits.js';

export interface Plan extends Omit<DetectResult, 'thresholdDb'> {
  pauses: Pause[];
  /** Absent where speech decides. */
  thresholdDb?: number;
}

/** Those from zero on. A mix may have more, before its picture. */
function pausesOf({ keep, duration = 0 }: CutList): Pause[] {
  return [...keep, { start: duration, end: duration, speed: 1 }]
    .flatMap(({ start, end, speed = 1 }, place) => [
      { start: keep[place - 1]?.end ?? 0, end: start, speed: 0 },
      { start, end, speed },
    ])
    .map((pause) => ({ ...pause, start: Math.max(0, pause.start) }))
    .filter(({ start, end, speed }) => speed !== 1 && end - start > 1e-5);
}

/** The measured tracks that count. One that a file declares may hold nothing. */
export function listenedTracks({ sound }: Measurements, tracks: Settings['audioTracks'] = 'all'): number[] {
  const all = sound.map(({ track }) => track);
  const chosen = all.filter((track) => tracks === 'all' || tracks.includes(track));
  return chosen.length > 0 ? chosen : all;
}

/** Until speech has been measured, loudness decides. `transcript` has the struck words marked. */
export function planCuts(
  measurements: Measurements,
  settings: Settings,
  { keep, cut }: Edits,
  transcript?: Transcript,
): Plan {
  const { audioTracks } = settings;
  const voice = Boolean(settings.voice) && measurements.sound.every(({ keptFlicks }) => keptFlicks);
  const found = decide(measurements, {
    ...settings,
    voice,
    // It counts from when it has been measured.
    motion: undefined,
    audioTracks: Array.isArray(audioTracks) ? listenedTracks(measurements, audioTracks) : audioTracks,
    keep,
    cut,
    transcript,
  });
  return { ...found, pauses: pausesOf(found.cutList), thresholdDb: voice ? undefined : found.thresholdDb };
}
