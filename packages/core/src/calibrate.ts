import type { Message } from '@hushcut/ffmpeg';
import { AutoThreshold } from '@hushcut/silence';
import type { Job } from './job.js';
import { scan } from './scan.js';

type Found = Pick<AutoThreshold, 'thresholdDb' | 'noiseFloorDb' | 'speechDb'>;

function report({ onMessage }: Job, lead: string, { thresholdDb, noiseFloorDb, speechDb }: Found): void {
  const parts = Object.entries({ [lead]: thresholdDb, 'noise floor': noiseFloorDb, speech: speechDb });
  const text = parts.flatMap(([name, db]) => (db === undefined ? [] : `${name} ${db.toFixed(1)} dB`)).join(', ');
  onMessage?.({ level: 'info', text });
}

/** Gives a job whose threshold is `auto` a number, from a pass over the sound, if its input can be read twice. */
export async function calibrate(job: Job): Promise<Job> {
  const { source, probe, settings } = job;
  if (settings.thresholdDb !== 'auto' || settings.detector || job.edits.cutList) return job;
  // A URL that states no length may be live, and then a first pass would never end.
  if (source.kind === 'stream' || (source.kind === 'url' && !probe.format.durationSeconds)) {
    const onMeasured = (found: Found): void => report(job, 'automatic threshold ended at', found);
    return { ...job, settings: { ...settings, onMeasured } };
  }

  const auto = new AutoThreshold();
  const onLevels = (dbs: readonly number[]): void => {
    for (const db of dbs) auto.add(db);
  };
  // The main pass gives the same warnings.
  const onMessage = (message: Message): void => {
    if (message.level !== 'warning') job.onMessage?.(message);
  };
  // At 0 dB it is all one pause, so no list of cuts builds up.
  const listening = { ...settings, thresholdDb: 0, onLevels };
  await scan({ ...job, settings: listening, edits: {}, onMessage, progress: job.progress.prelude() }, []);
  report(job, 'automatic threshold', auto);
  const found = {
    thresholdDb: auto.thresholdDb,
    marginBeforeSeconds: settings.marginBeforeSeconds + auto.extraMarginSeconds,
    marginAfterSeconds: settings.marginAfterSeconds + auto.extraMarginSeconds,
  };
  return { ...job, settings: { ...settings, ...found } };
}
