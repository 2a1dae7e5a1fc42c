import type { BatchFile, FileResult, LocalBatchOptions } from '@hushcut/queue';
import { type Command, Option } from 'commander';
import type { Invocation } from '../invocation.js';
import { addCuttingOptions, addWritingOptions, type CuttingFlags } from '../options/cutting.js';
import { documentPaths } from '../options/input.js';
import { parseCount } from '../options/numbers.js';
import { readSettings } from '../options/settings.js';
import { addTogetherOptions, isTogether, type TogetherFlags, withOffsets } from '../options/together.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { addWordOptions, type WordFlags, wordsOfBatch } from '../options/words.js';
import { CliError, refuse, withFlagHint } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { formatBatchTable, pathShortener, reportFile } from '../terminal/batch.js';
import { printableJson } from '../terminal/printable.js';

interface BatchFlags extends CuttingFlags, TogetherFlags, WordFlags {
  outDir: string;
  ext?: string;
  overwrite?: boolean;
  json?: boolean;
  jobs?: number;
  redis?: string;
  root?: string;
  detach?: boolean;
}

const EPILOGUE = `
Examples:
  hushcut batch lectures --out-dir short
  hushcut batch a.wav b.wav --out-dir short --ext mp3 -n auto --json
  hushcut batch host.wav guest.wav camera.mp4 --align --loudness -16 --out-dir short

Exit codes: 0 no file failed, 1 some did, 2 wrong usage.`;

/** `hushcut batch DIR_OR_FILES… --out-dir OUT`. */
export function defineBatch(command: Command, invocation: Invocation): void {
  command
    .summary('cut many recordings, each alone or all alike')
    .description('Removes the silence from many recordings.')
    .usage('[options] <folders or files...> --out-dir <folder> [-- <encoder options>]')
    .addHelpText('after', EPILOGUE)
    .argument('<inputs...>')
    .optionsGroup('Output:')
    .requiredOption('--out-dir <folder>', 'where the folder tree is mirrored')
    .option('--ext <extension>', "the kind of every output, such as mp3 (default: the input's)")
    .option('-y, --overwrite', 'cut again where an output exists, rather than skip the file');
  addWritingOptions(command)
    .option('--json', "print every file's result as JSON")
    .optionsGroup('Running:')
    .addOption(
      new Option('-j, --jobs <count>', 'files at once (default: one for each core)')
        .argParser(parseCount)
        .conflicts('redis'),
    )
    .option('--redis <url>', 'hand the files to hushcut workers through this Redis')
    .option('--root <folder>', 'with --redis: the shared storage that holds inputs and outputs')
    .option('--detach', 'with --redis: only enqueue');
  addTogetherOptions(command);
  addCuttingOptions(command);
  addWordOptions(command, { isBatch: true });
  // It is accepted, but a file with no silence is never a failure here.
  command.options.find(({ long }) => long === '--ignore-no-silence')?.hideHelp();
  addVerbosityOptions(command, invocation.reporter);
  command.action((inputs: string[], flags: BatchFlags) => batch(inputs, flags, invocation));
}

function checkRedisFlags({ redis, root, detach }: BatchFlags): void {
  if (redis === undefined ? root === undefined && !detach : root) return;
  refuse('--redis URL and --root DIR go together, and --detach needs both.');
}

async function run(files: BatchFile[], options: LocalBatchOptions, flags: BatchFlags): Promise<FileResult[]> {
  const { redis, root, detach, jobs } = flags;
  const { runBatch, runBatchOnRedis, runTogether } = await import('@hushcut/queue');
  if (isTogether(flags)) return runTogether(withOffsets(files, flags), { ...options, align: flags.align });
  if (redis === undefined || root === undefined) return runBatch(files, { ...options, jobs });
  return runBatchOnRedis(files, { ...options, redisUrl: redis, root, detach });
}

async function batch(inputs: string[], flags: BatchFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  checkRedisFlags(flags);
  const words = wordsOfBatch(flags);
  const { checkRemoveOptions } = await import('@hushcut/core');
  const { planBatch } = await import('@hushcut/queue');
  const files = await planBatch({ inputs, outDir: flags.outDir, extension: flags.ext });
  const paths = files.map(({ input }) => input);
  const settings = await readSettings(flags, invocation, paths);
  const cutting = isTogether(flags) ? { ...settings, copyAudio: undefined } : settings;
  checkRemoveOptions(cutting);
  if (files.length === 0) {
    const next = 'Folders are searched by extension; name a file of another kind by itself.';
    throw new CliError(`no recordings found in ${inputs.join(', ')}.\n${next}`);
  }
  const shortenPaths = pathShortener([...inputs, flags.outDir]);
  let hasFailed = false;
  const onResult = (result: FileResult): void => {
    const shorten = (text: string): string => shortenPaths(text, isTogether(flags) ? files : [result]);
    // Files that are cut together fail for one reason, which names its own file.
    if (result.status !== 'failed' || !isTogether(flags)) reportFile(result, reporter, shorten);
    else if (!hasFailed) reporter.error(shorten(withFlagHint(result)));
    hasFailed ||= result.status === 'failed';
  };
  const documents = documentPaths({ settings: flags.settings, cuts: flags.cuts });
  const { overwrite } = flags;
  const options = { cutting, words, documents, overwrite, signal, onProgress: reporter.batchProgress, onResult };
  const results = await run(files, options, flags);

  reporter.clearProgress();
  if (flags.json) await printData(printableJson(results));
  else reporter.summary(formatBatchTable(results, shortenPaths));
  const failedCount = results.filter(({ status }) => status === 'failed').length;
  if (failedCount > 0) throw new CliError(`${failedCount} of ${results.length} failed.`);
}
