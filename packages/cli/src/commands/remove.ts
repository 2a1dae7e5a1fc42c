import type { StreamFormat } from '@hushcut/core';
import { type Command, Option } from 'commander';
import type { Invocation } from '../invocation.js';
import { addCopyingOptions, type CopyingFlags, readCopyingOptions } from '../options/copying.js';
import { addCuttingOptions, type CuttingFlags, readCuttingOptions } from '../options/cutting.js';
import { addInputOptions, type Input, type InputFlags, withInput } from '../options/input.js';
import { readOutputPath } from '../options/list-output.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { CliError, EXIT } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { reportOutcome } from '../terminal/outcome.js';
import { formatStreamList } from '../terminal/stream-list.js';
import { isSubtitleFile, retime } from './subtitles.js';

interface RemoveFlags extends InputFlags, CuttingFlags, CopyingFlags {
  listStreams?: boolean;
  output?: string;
  format?: StreamFormat;
  overwrite?: boolean;
  hwaccel?: string;
  force?: boolean;
}

const EXAMPLES = `  hushcut talk.mp4 -o short.mp4
  hushcut -i talk.mp4 | ffmpeg -f nut -i pipe: -map 0 -c:v libx264 -c:a aac short.mp4`;

const EPILOGUE = `
Examples:
${EXAMPLES}
  hushcut talk.mp4 -n -40dB -o short.mkv -- -c:v libx265 -crf 22
  hushcut talk.mp4 --format mkv | mpv -
  hushcut detect talk.mp4 -n auto -o cuts.json
  hushcut talk.srt --cuts cuts.json -o short.srt

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 no silence found.`;

/** `hushcut INPUT`: the main command. */
export function defineRemove(command: Command, invocation: Invocation): void {
  command
    .description('Removes the silence from video and audio in one streaming pass.')
    .usage('[options] <input> [-o <file>] [-- <encoder options>]')
    .addHelpText('after', EPILOGUE);
  addInputOptions(command);
  command
    .addOption(new Option('-l, --list-streams', 'list the streams and exit').conflicts('raw'))
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'encoded by its extension; .nut is raw (default: raw NUT on stdout)')
    .option('--format <name>', 'for stdout: nut (raw), mp4, mkv, webm, ts, mp3, opus or wav')
    .option('-y, --overwrite', 'replace the output file if it exists');
  addCopyingOptions(command)
    .option('--hwaccel <method>', "decode video with ffmpeg's -hwaccel, such as auto")
    .option('-f, --force', 'write media even to a terminal');
  addCuttingOptions(command);
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: RemoveFlags) =>
    withInput(operands, flags, (input) => {
      if (flags.listStreams) return listStreams(input, invocation);
      return isSubtitleFile(input.name) ? retime(input.name, flags, invocation) : remove(input, flags, invocation);
    }),
  );
}

async function listStreams(input: Input, { signal }: Invocation): Promise<void> {
  const { probe } = await import('@hushcut/core');
  await printData(formatStreamList(await probe(input.options.input, { signal })));
}

async function remove(input: Input, flags: RemoveFlags, { encoderArgs, reporter, signal }: Invocation): Promise<void> {
  const outputPath = readOutputPath(flags);
  if (outputPath === undefined) checkStdout(flags, encoderArgs);
  const { removeSilence, reserveOutput } = await import('@hushcut/core');
  // The library is handed the list, and cannot know which file it came from.
  if (outputPath && flags.cuts) await reserveOutput(outputPath, { overwrite: true, inputs: [flags.cuts] });
  const result = await removeSilence({
    ...input.options,
    ...(await readCuttingOptions(flags, reporter)),
    output: outputPath ?? process.stdout,
    format: flags.format,
    overwrite: flags.overwrite,
    ...readCopyingOptions(flags),
    hwaccel: flags.hwaccel,
    encoderArgs: encoderArgs.length > 0 ? encoderArgs : undefined,
    signal,
    onProgress: reporter.progress,
    onMessage: reporter.message,
  });
  if (result.route !== 'audio') {
    reporter.message({ level: 'info', text: `${result.copiedFrames} frames copied, ${result.encodedFrames} encoded` });
  }
  reportOutcome(result, { input: input.name, output: outputPath }, flags, reporter);
}

function checkStdout(flags: RemoveFlags, encoderArgs: readonly string[]): void {
  if (encoderArgs.length > 0 && (flags.format ?? 'nut') === 'nut') {
    throw new CliError(
      'the encoder options after -- need -o FILE or a --format such as mkv: NUT on stdout is raw.',
      EXIT.usage,
    );
  }
  if (process.stdout.isTTY && !flags.force) {
    const next = `Name an output file, or pipe to ffmpeg:\n${EXAMPLES}\n-f writes to the terminal anyway.`;
    throw new CliError(`refusing to write raw media to a terminal. ${next}`, EXIT.usage);
  }
}
