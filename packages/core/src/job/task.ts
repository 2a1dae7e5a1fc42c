import type { DetectionSettings } from './detection-settings.js';
import type { EditOptions } from './edits.js';
import type { ProgressMeter } from './progress-meter.js';
import { refuse } from './refuse.js';
import type { DetectResult } from './result.js';
import type { Placement } from './several.js';
import type { Recording } from './tracks.js';

/** One result of a job: a recording that has been placed, and what is to be cut from it. */
export interface Task extends Recording {
  readonly settings: DetectionSettings;
  /** On the user's clock. */
  readonly edits: EditOptions;
  readonly progress: ProgressMeter;
  /** Where that clock has its zero. It is later than the start where another recording began earlier. */
  readonly zeroSeconds: number;
  /** What the result says of where its files lie. */
  readonly placed: Pick<DetectResult, 'parts' | 'files'> & Partial<Placement>;
  /** What a single output has no place for. */
  readonly leftOut?: readonly string[];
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
  return source.kind === 'file' || (source.kind === 'url' && Boolean(probe.format.durationSeconds));
}

/** `need` is what happens in a first pass. */
export function requireRereading(recording: Recording, need: string): void {
  if (canReadTwice(recording)) return;
  const cause = `${need} in a first pass, and ${recording.source.name} can be read only once`;
  refuse(`${cause}.\nSave it as a file first.`);
}
