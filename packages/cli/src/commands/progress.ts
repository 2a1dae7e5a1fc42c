import { pipeline } from 'node:stream/promises';
import type { Progress } from '@hushcut/core';
import { ProgressParser, type ProgressUpdate } from '@hushcut/progress';
import type { Invocation } from '../invocation.js';
import { PROGRESS_EXAMPLE as EXAMPLE, type ProgressFlags } from '../options/lists.js';
import { CliError, refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';

/** `ffmpeg … -progress - | hushcut progress`. */
export async function run(_operands: string[], flags: ProgressFlags, { reporter, signal }: Invocation): Promise<void> {
  if (process.stdin.isTTY) refuse(`progress reads stdin, which is a terminal. Pipe ffmpeg into it:\n${EXAMPLE}`);
  const durationSeconds = flags.duration;
  const drawsBar = !flags.json && reporter.canDrawProgress;
  const printsJson = !drawsBar || !process.stdout.isTTY;
  let latest: Progress | undefined;
  const show = async (updates: AsyncIterable<ProgressUpdate>): Promise<void> => {
    for await (const update of updates) {
      const { outTimeSeconds, percent, etaSeconds } = update;
      // ffmpeg can lose track of the time for a report or two; the bar then stays where it was.
      if (outTimeSeconds !== undefined || !latest) {
        latest = { processedSeconds: outTimeSeconds ?? 0, durationSeconds, percent: percent ?? 0, etaSeconds };
      }
      if (printsJson) await printData(JSON.stringify(update));
      if (drawsBar) reporter.progress(latest);
    }
  };
  await pipeline(process.stdin, new ProgressParser({ durationSeconds }), show, { signal });
  if (!latest)
    throw new CliError(`stdin held no progress. Check that ffmpeg ran, and give it -progress -:\n${EXAMPLE}`);
  if (drawsBar) reporter.keepProgress(latest);
}
