import { pipeline } from 'node:stream/promises';
import type { Progress } from '@hushcut/core';
import { ProgressParser, type ProgressUpdate } from '@hushcut/progress';
import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { parseLength } from '../options/numbers.js';
import { CliError, refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';

interface ProgressFlags {
  duration?: number;
  json?: boolean;
}

const EXAMPLE = '  ffmpeg -v error -i talk.mp4 -progress - talk.mkv | hushcut progress --duration 60';

/** `ffmpeg … -progress - | hushcut progress`. */
export function defineProgress(command: Command, invocation: Invocation): void {
  command
    .summary("show any ffmpeg command's progress")
    .description("Reads ffmpeg's progress from stdin. Draws a bar on a terminal, and otherwise prints JSON lines.")
    .option('-d, --duration <time>', "the length of ffmpeg's output, for the percent and ETA", parseLength)
    .option('--json', 'print JSON lines and draw no bar, even on a terminal')
    .addHelpText('after', `\nExample:\n${EXAMPLE}`)
    .action((flags: ProgressFlags) => follow(flags, invocation));
}

async function follow(flags: ProgressFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  if (encoderArgs.length > 0) refuse('progress runs nothing: leave out -- and what follows.');
  if (process.stdin.isTTY) {
    refuse(`progress reads stdin, which is a terminal. Pipe ffmpeg into it:\n${EXAMPLE}`);
  }
  const durationSeconds = flags.duration;
  const drawsBar = !flags.json && reporter.canDrawProgress;
  const printsJson = !drawsBar || !process.stdout.isTTY;
  let latest: Progress | undefined;
  const show = async (updates: AsyncIterable<ProgressUpdate>): Promise<void> => {
    for await (const update of updates) {
      const { outTimeSeconds, percent, etaSeconds } = update;
      // ffmpeg can lose track of the time for a report or two; the bar then stays where it was.
      latest =
        outTimeSeconds === undefined && latest
          ? latest
          : { processedSeconds: outTimeSeconds ?? 0, durationSeconds, percent: percent ?? 0, etaSeconds };
      if (printsJson) await printData(JSON.stringify(update));
      if (drawsBar) reporter.progress(latest);
    }
  };
  await pipeline(process.stdin, new ProgressParser({ durationSeconds }), show, { signal });
  if (!latest) {
    throw new CliError(`stdin held no progress. Check that ffmpeg ran, and give it -progress -:\n${EXAMPLE}`);
  }
  if (drawsBar) reporter.keepProgress(latest);
}
