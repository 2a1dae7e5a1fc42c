import type { EditOptions } from '@hushcut/decide/internal';
import type { JobContext } from '@hushcut/ffmpeg/internal';
import { OPEN_END_SECONDS } from '@hushcut/timeline';
import { nameOf, type Task } from './task.js';

/** A second camera's recording is rarely just as long, but a large difference suggests the wrong list. */
export function warnOfOtherLength(
  { cutList }: EditOptions,
  name: string,
  seconds: number | undefined,
  job: JobContext,
): void {
  const last = cutList?.keep.at(-1);
  const reachedSeconds = last?.end === OPEN_END_SECONDS ? last.start : last?.end;
  const listed = cutList?.duration ?? Math.max(seconds ?? 0, reachedSeconds ?? 0);
  if (!cutList || seconds === undefined || Math.abs(listed - seconds) <= 1) return;
  const lengths = `the cut list covers ${listed.toFixed(1)} s, and ${name} lasts ${seconds.toFixed(1)} s`;
  job.onMessage?.({ level: 'warning', text: `${lengths}. Only what both have can be kept.` });
}

/** A span that reaches past the end is often a mistyped time. */
export function warnOfSpansPastEnd(edits: EditOptions, name: string, seconds: number, job: JobContext): void {
  for (const kind of ['keep', 'cut'] as const) {
    const span = edits[kind]?.find(
      ({ start, end }) => start >= seconds || (end > seconds + 1 && end < OPEN_END_SECONDS),
    );
    if (!span) continue;
    const place = span.start >= seconds ? `starts at ${span.start}` : `ends at ${span.end}`;
    const text = `a span to ${kind} ${place} s, beyond the end of ${name} at ${seconds.toFixed(1)} s. Check its times.`;
    job.onMessage?.({ level: 'warning', text });
  }
}

/** A list that does not say where it starts was made for the picture, or for the first file. */
export function warnOfUnlistedLead({ cutList }: EditOptions, leadSeconds: number, job: JobContext): void {
  if (!cutList || cutList.start !== undefined || leadSeconds <= 0) return;
  const cause = `the cut list leaves out the ${leadSeconds.toFixed(1)} s that another file recorded before its start`;
  job.onMessage?.({ level: 'warning', text: `${cause}.\nTo keep them, make the list anew from these files.` });
}

export function warnOfMisfit(misfit: string | undefined, task: Task): void {
  if (!misfit) return;
  const cause = `the transcript does not seem to fit ${nameOf(task)}: it ${misfit}`;
  task.onMessage?.({ level: 'warning', text: `${cause}.\nCheck that it was made of this very recording, uncut.` });
}
