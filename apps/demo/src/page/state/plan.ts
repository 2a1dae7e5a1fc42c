import { type DetectResult, decide, type Measurements, type Settings } from '@hushcut/decide';
import type { CutList } from '@hushcut/timeline';
import { without } from '@hushcut/timeline/internal';
import type { Transcript } from '@hushcut/words';
import type { Edits } from '../../api.js';
import { NO_EDITS, type Pause } from './edits.js';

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

/** Detection cannot be told what counts as a pause. So the hurried spans are taken out of its list, which is planned again. */
export const planHurried: typeof planCuts = (measurements, settings, edits, transcript): Plan => {
  const found = planCuts(measurements, settings, edits, transcript);
  const hurried = without(edits.hurry ?? [], edits.keep);
  if (hurried.length === 0) return found;
  const keep = without(
    found.cutList.keep.filter(({ speed = 1 }) => speed === 1),
    hurried,
  );
  // A cut from zero would also take what came before a mix's picture.
  const earliest = found.cutList.start ? 0.001 : 0;
  const cut = found.pauses.flatMap(({ start, end, speed }) =>
    speed === 0 && end > earliest ? { start: Math.max(earliest, start), end } : [],
  );
  // The list has its margins already.
  const listed = { ...settings, marginBeforeSeconds: 0, marginAfterSeconds: 0, cutList: { ...found.cutList, keep } };
  const { cutList, pauses, outputSeconds, cutCount } = planCuts(measurements, listed, { ...NO_EDITS, cut });
  return { ...found, cutList, pauses, outputSeconds, cutCount };
};
