import type { MediaInput } from '@hushcut/core';
import { type Command, Option } from 'commander';
import type { Invocation } from '../invocation.js';
import { addCuttingOptions, addWritingOptions, type CuttingFlags } from '../options/cutting.js';
import {
  addInputOptions,
  documentPaths,
  type Input,
  type InputFlags,
  mediaPaths,
  withInput,
} from '../options/input.js';
import { chooseOutput, isFolder, type MediaOutputFlags, redirectedBytes } from '../options/media-output.js';
import { checkFirstWord } from '../options/mistakes.js';
import { readSettings } from '../options/settings.js';
import { addSeveralOptions, isTogether } from '../options/together.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { addWordOptions, readWords, type WordFlags } from '../options/words.js';
import { CliError, EXIT, refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { reportOutcome } from '../terminal/outcome.js';
import { printableJson } from '../terminal/printable.js';
import { withCommands } from '../terminal/retry.js';
import { formatStreamList } from '../terminal/stream-list.js';
import { isSubtitleFile, retime } from './subtitles.js';

interface RemoveFlags extends InputFlags, CuttingFlags, MediaOutputFlags, WordFlags {
  listStreams?: boolean;
  overwrite?: boolean;
}

/** With the usage line, this fits a terminal of 24 lines. */
const FIRST_SCREEN = `Removes the silence from video and audio.

  hushcut talk.mp4 --voice                write talk-cut.mp4
  hushcut ui talk.mp4                     see, hear and edit the cuts first
  hushcut detect talk.mp4 -o talk.fcpxml  finish in an editor
  hushcut batch lectures --out-dir short  cut a whole folder

  --voice              go by speech, which works in a noisy room too
  -n -40dB             or go by loudness: quieter than this is silence
  -d 1s                cut only pauses at least this long
  --margin 0.2s        keep this much before and after sound
  --motion             keep typing and drawing in a screencast
  --silent-speed 8     hurry through the pauses instead of cutting them
  --loudness -16       level the sound
  --join               take several inputs as the parts of one recording
  --mix --align        or as a camera and microphones, to line up and mix
  --transcript a.json  cut words too, with --fillers or --text edited.txt
  -o short.mp3         name the output; -y replaces a file that exists

All options follow. "hushcut help COMMAND" gives those of a command.`;

const EPILOGUE = `
More examples:
  hushcut part1.mp4 part2.mp4 --join -o whole.mp4
  hushcut camera.mp4 host.wav guest.wav --mix --align -o episode.mp4
  hushcut talk.mp4 --transcript talk.json --fillers --captions short.srt
  hushcut talk.mp4 -o short.mkv -- -c:v libx265 -crf 22
  hushcut talk.mp4 | ffmpeg -f nut -i pipe: -map 0 short.mp4
  hushcut talk.mp4 --format mkv | mpv -
  hushcut talk.srt --cuts cuts.json -o short.srt

Exit codes: 0 done, 1 failed, 2 wrong usage, 3 no silence found.`;

const RAW_ADVICE = 'For an ordinary file, use -o short.mp4 in place of >.';

/** `hushcut INPUT`: the main command. */
export function defineRemove(command: Command, invocation: Invocation): void {
  command
    .description(FIRST_SCREEN)
    .usage('[options] <input> [-o <file>] [-- <encoder options>]')
    .addHelpText('after', EPILOGUE);
  addInputOptions(command);
  command
    .addOption(new Option('-l, --list-streams', 'list the streams and exit').conflicts(['raw', 'join', 'mix', 'json']))
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'encoded by its extension (default: NAME-cut.EXT on a terminal, raw NUT in a pipe)')
    .option('--format <name>', 'for stdout: nut (raw), mp4, mkv, webm, ts, mp3, opus or wav')
    .option('-y, --overwrite', 'replace the output file if it exists');
  addWritingOptions(command)
    .option('--json', 'with -o: print the result or the error as JSON, and progress as JSON lines')
    .option('-f, --force', 'write media even to a terminal');
  addCuttingOptions(command);
  addWordOptions(command);
  addSeveralOptions(command);
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: RemoveFlags) => {
    checkFirstWord(command, operands);
    if (isTogether(flags) && !flags.mix) {
      const next = 'Add --mix for one file, or use hushcut batch for a file each.';
      refuse(`--align and --offset place several recordings of one event.\n${next}`);
    }
    return withInput(operands, flags, (input) => {
      if (flags.listStreams) return listStreams(input, invocation);
      return isSubtitleFile(input.name) ? retime(input.name, flags, invocation) : remove(input, flags, invocation);
    });
  });
}

async function listStreams(input: Input, { signal }: Invocation): Promise<void> {
  const { probe } = await import('@hushcut/core');
  await printData(formatStreamList(await probe(input.options.input as MediaInput, { signal })));
}

async function remove(input: Input, flags: RemoveFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  if (isFolder(input.name)) {
    throw new CliError(
      `${input.name} is a folder.\nTo cut all in it, use: hushcut batch ${input.name} --out-dir short`,
      EXIT.failed,
      'INPUT_UNREADABLE',
    );
  }
  const settings = await readSettings(flags, invocation, mediaPaths(input));
  const outputPath = await chooseOutput(input, flags, Boolean(settings.encoderArgs?.length));
  const isRedirected = outputPath === undefined && !flags.format && redirectedBytes() !== undefined;
  if (isRedirected) reporter.warn(`stdout gets raw NUT, which takes gigabytes for a minute of video. ${RAW_ADVICE}`);
  const { removeSilence } = await import('@hushcut/core');
  const result = await removeSilence({
    ...input.options,
    ...settings,
    ...(await readWords(flags, invocation)),
    documents: documentPaths(flags),
    output: outputPath ?? process.stdout,
    format: flags.format,
    overwrite: flags.overwrite,
    signal,
    onProgress: reporter.progress,
    onMessage: withCommands(invocation),
  });
  if (result.route !== 'audio') {
    reporter.message({ level: 'info', text: `${result.copiedFrames} frames copied, ${result.encodedFrames} encoded` });
  }
  if (isRedirected) reporter.warn(`wrote ${Math.ceil((redirectedBytes() ?? 0) / 1e6)} MB of raw NUT.`);
  reportOutcome(
    result,
    { input: input.name, output: outputPath },
    { ...settings, ignoreNoSilence: flags.ignoreNoSilence },
    invocation,
  );
  if (flags.json) await printData(printableJson(result));
}
