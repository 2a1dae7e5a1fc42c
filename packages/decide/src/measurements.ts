import type { ClockStretch, ListedChapter } from '@hushcut/timeline';
import type { PlacedFile, PlacedPart } from './placement.js';

/** What one audio track showed. */
export interface SoundMeasurements {
  /** Counted from 0, as in `audioTracks`. */
  readonly track: number;
  /** In a mix, the file that it is of, or the first of its parts. */
  readonly input?: string;
  readonly sampleRate: number;
  readonly sampleCount: number;
  /** The level of every 10 ms, in two-hundredths of a dBFS. -32768 is digital silence. */
  readonly levels?: Int16Array;
  /** The same without hum, which an automatic threshold goes by. */
  readonly highPassedLevels?: Int16Array;
  /** The start and the end of each stretch that `voice` or a `detector` keeps, in flicks. The last may be `Infinity`. */
  readonly keptFlicks?: Float64Array;
  /** The same for speech alone, where several tracks were listened to without being named. */
  readonly speechFlicks?: Float64Array;
}

/** What one read of a recording showed. It is plain data, which `structuredClone` and `v8.serialize` keep whole. */
export interface Measurements {
  /** In flicks, of which a second has 705,600,000. */
  readonly durationFlicks: number;
  /** Of a mix in which sound begins before the picture: when the picture does. Edits and results count from there. */
  readonly zeroFlicks?: number;
  /** Of sound that starts late or has holes: how much later than by their count its samples lie. */
  readonly soundStretches?: readonly ClockStretch[];
  /** The tracks that were listened to. */
  readonly sound: readonly SoundMeasurements[];
  /** The frames that cuts must fall between. Those that merely continue the usual rate are left out. */
  readonly frames?: {
    readonly rate: { readonly num: number; readonly den: number };
    readonly startFlicks: Float64Array;
  };
  /** When the picture changes, if it was watched, and how long a frame usually lasts. */
  readonly motion?: { readonly frameSeconds: number; readonly changeSeconds: Float64Array };
  /** How a damaged input fell short, as words that follow its name. The rest covers what could be read. */
  readonly damage?: string;
  /** The source's own, as `chapters` would give them. */
  readonly chapters?: readonly ListedChapter[];
  /** Of a joined input: where each part lies. */
  readonly parts?: readonly PlacedPart[];
  /** Of a mixed input: where each file lies. */
  readonly files?: readonly PlacedFile[];
}

/** A recording, alone or among several, and when its measurements begin, counted from the earliest. */
export interface Member {
  readonly measurements: Measurements;
  readonly startFlicks: number;
}

/** Where a member's own clock has its zero, on the common one. */
export const zeroOf = ({ startFlicks, measurements }: Member): number => startFlicks + (measurements.zeroFlicks ?? 0);

export const LEVELS_PER_SECOND = 100;

export { fromSteps, toSteps } from '@hushcut/silence/internal';
