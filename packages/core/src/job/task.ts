import { type DetectResult, type EditOptions, type Placement, refuse } from '@hushcut/decide/internal';
import { isRewindable } from '@hushcut/ffmpeg/internal';
import type { DetectionSettings } from './detection-settings.js';
import type { ProgressMeter } from './progress-meter.js';
import type { Publishing } from './publishing.js';
import type { Recording } from './tracks.js';

/** The recording of one result, on a clock that starts with the earliest of the job's. */
export interface PlacedRecording extends Recording {
  /** Where the user's clock has its zero. That is after the start if another recording began earlier. */
  readonly zeroSeconds: number;
  /** What the result says of where its files lie. */
  readonly placed: Pick<DetectResult, 'parts' | 'files'> & Partial<Placement>;
  /** What a single output has no place for. */
  readonly leftOut?: readonly string[];
}

/** A job's work on one result. */
export interface Task extends PlacedRecording {
  readonly settings: DetectionSettings;
  /** On the user's clock. */
  readonly edits: EditOptions;
  readonly publishing: Publishing;
  readonly progress: ProgressMeter;
}

/** Its times count from the task's start. */
export interface Outcome {
  readonly result: DetectResult;
  /** How the input fell short, as words that follow its name. */
  readonly damage: string | undefined;
}

export const nameOf = ({ tracks, source }: Recording): string => (tracks.sum ? 'the mix' : source.name);

/** A URL that states no length may be live, and then a first pass would never end. */
export function canReadTwice({ source, probe }: Recording): boolean {
  return isRewindable(source) || (source.kind === 'url' && Boolean(probe.format.durationSeconds));
}

/** `need` is what happens in a first pass. */
export function requireRereading(recording: Recording, need: string): void {
  if (canReadTwice(recording)) return;
  const cause = `${need} in a first pass, and ${recording.source.name} can be read only once`;
  refuse(`${cause}.\nSave it as a file first.`);
}
