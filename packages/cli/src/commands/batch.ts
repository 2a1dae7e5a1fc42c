import { checkRemoveOptions } from '@hushcut/core';
import { type FileResult, planBatch, runBatch, runBatchOnRedis, runTogether } from '@hushcut/queue';
import type { Invocation } from '../invocation.js';
import { documentPaths, isTogether, withOffsets } from '../options/input.js';
import type { BatchFlags } from '../options/lists.js';
import { readSettings } from '../options/settings.js';
import { wordsOfBatch } from '../options/words.js';
import { CliError, refuse, withFlagHint } from '../process/exit.js';
import { printJson } from '../process/stdout.js';
import { formatBatchTable, pathShortener, reportFile } from '../terminal/batch.js';

/** `hushcut batch DIR_OR_FILES… --out-dir OUT`. */
export async function run(inputs: string[], flags: BatchFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  const { redis, root, detach, jobs, align, overwrite } = flags;
  if (redis === undefined ? root !== undefined || detach : !root) {
    refuse('--redis URL and --root DIR go together, and --detach needs both.');
  }
  const words = wordsOfBatch(flags);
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
  const documents = documentPaths(flags);
  const options = { cutting, words, documents, overwrite, signal, onProgress: reporter.progress, onResult };
  let results: FileResult[];
  if (isTogether(flags)) results = await runTogether(withOffsets(files, flags), { ...options, align });
  else if (redis === undefined || root === undefined) results = await runBatch(files, { ...options, jobs });
  else results = await runBatchOnRedis(files, { ...options, redisUrl: redis, root, detach });

  reporter.clearProgress();
  if (flags.json) await printJson(results);
  else reporter.summary(formatBatchTable(results, shortenPaths));
  const failedCount = results.filter(({ status }) => status === 'failed').length;
  if (failedCount > 0) throw new CliError(`${failedCount} of ${results.length} failed.`);
}
