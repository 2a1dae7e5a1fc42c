import { AutoThreshold } from '@hushcut/silence';
import { canReadTwice, type Job, withoutWarnings } from './job.js';
import { scan } from './scan.js';

type Found = Pick<AutoThreshold, 'thresholdDb' | 'noiseFloorDb' | 'speechDb'>;

function report({ onMessage }: Job, lead: string, { thresholdDb, noiseFloorDb, speechDb }: Found): void {
  const parts = Object.entries({ [lead]: thresholdDb, 'noise floor': noiseFloorDb, speech: speechDb });
  const text = parts.flatMap(([name, db]) => (db === undefined ? [] : `${name} ${db.toFixed(1)} dB`)).join(', ');
  onMessage?.({ level: 'info', text });
}

/** Gives a job whose threshold is `auto` a number, from a pass over the sound, if its input can be read twice. */
export async function calibrate(job: Job): Promise<Job> {
  const { settings, edits, tracks } = job;
  if (settings.thresholdDb !== 'auto' || settings.detector || edits.cutList || tracks.listened.length === 0) return job;
  if (!canReadTwice(job)) {
    const onMeasured = (found: Found): void => report(job, 'automatic threshold ended at', found);
    return { ...job, settings: { ...settings, onMeasured } };
  }

  const auto = new AutoThreshold();
  const onLevels = (dbs: readonly number[]): void => {
    for (const db of dbs) auto.add(db);
  };
  // At 0 dB it is all one pause, so no list of cuts builds up.
  const listening = { ...settings, thresholdDb: 0, onLevels };
  await scan({ ...withoutWarnings(job), settings: listening, edits: {}, progress: job.progress.prelude() }, []);
  report(job, 'automatic threshold', auto);
  const found = {
    thresholdDb: auto.thresholdDb,
    marginBeforeSeconds: settings.marginBeforeSeconds + auto.extraMarginSeconds,
    marginAfterSeconds: settings.marginAfterSeconds + auto.extraMarginSeconds,
  };
  return { ...job, settings: { ...settings, ...found } };
}
