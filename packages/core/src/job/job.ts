import { type EditOptions, refuse } from '@hushcut/decide/internal';
import type { DetectionSettings } from './detection-settings.js';
import type { Mix } from './mix.js';
import type { ProgressMeter } from './progress-meter.js';
import type { Recording } from './tracks.js';

/** A recording, and what the user wants cut from it. */
export interface Job extends Recording {
  readonly settings: DetectionSettings;
  readonly edits: EditOptions;
  readonly progress: ProgressMeter;
  /** If it is made of several files. Its one audio track then describes their mix. */
  readonly mix?: Mix;
}

/** A URL that states no length may be live, and then a first pass would never end. */
export function canReadTwice({ source, probe }: Job): boolean {
  return source.kind === 'file' || (source.kind === 'url' && Boolean(probe.format.durationSeconds));
}

/** `need` is what happens in a first pass. */
export function requireRereading(job: Job, need: string): void {
  if (canReadTwice(job)) return;
  const cause = `${need} in a first pass, and ${job.source.name} can be read only once`;
  refuse(`${cause}.\nSave it as a file first.`);
}
