import { BetterFormats } from './best-format.js';
import type { Job, NamedRecording } from './job.js';

/** Runs a job, and starts it over for as long as it finds better formats. No warning is given twice. */
export async function inBestFormats<Result>(job: Job, attempt: (job: Job) => Promise<Result>): Promise<Result> {
  const recordings = job.recordings.map((recording): NamedRecording => {
    const warnings = new Set<string>();
    const onMessage: NamedRecording['onMessage'] = (message) => {
      if (message.level !== 'warning' || !warnings.has(message.text)) recording.onMessage?.(message);
      if (message.level === 'warning') warnings.add(message.text);
    };
    return { ...recording, onMessage };
  });
  const bestFormats = new Map();
  for (;;) {
    try {
      return await attempt({ ...job, recordings, bestFormats });
    } catch (error) {
      if (!(error instanceof BetterFormats)) throw error;
      for (const [source, tracks] of error.formats)
        bestFormats.set(source, [...(bestFormats.get(source) ?? []), ...tracks]);
    }
  }
}
