import { basename } from 'node:path';
import type { DetectResult, Settings, Sidecar } from '@hushcut/core';
import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { addCuttingOptions, type CuttingFlags } from '../options/cutting.js';
import {
  addInputOptions,
  documentPaths,
  type Input,
  type InputFlags,
  mediaPaths,
  withInput,
} from '../options/input.js';
import {
  addListOutputOptions,
  checkPlotPath,
  type ListOutputFlags,
  readFormat,
  readOutputPath,
} from '../options/list-output.js';
import { readSettings } from '../options/settings.js';
import { addSeveralOptions } from '../options/together.js';
import { addVerbosityOptions } from '../options/verbosity.js';
import { addWordOptions, readWords, type WordFlags } from '../options/words.js';
import { refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';
import { nothingKept, reportOutcome } from '../terminal/outcome.js';
import { printableJson } from '../terminal/printable.js';
import { withCommands } from '../terminal/retry.js';
import { formatStats } from '../terminal/stats.js';

type DetectFlags = InputFlags & CuttingFlags & ListOutputFlags & WordFlags;

const FORMATS_WITHOUT_MEDIA = ['json', 'csv', 'audacity'];

/** `hushcut detect INPUT`. */
export function defineDetect(command: Command, invocation: Invocation): void {
  command
    .summary('print or save the cut list, or a timeline for an editor')
    .description('Gives the spans to keep, as a cut list or as a timeline for an editor.')
    .usage('[options] <input...>');
  addInputOptions(command);
  addListOutputOptions(command);
  addCuttingOptions(command);
  addWordOptions(command);
  addSeveralOptions(command, { hasTracks: true });
  addVerbosityOptions(command, invocation.reporter);
  command.action((operands: string[], flags: DetectFlags) =>
    withInput(operands, flags, (input) => detect(input, flags, invocation)),
  );
}

/** Refuses now whatever would stop the findings from being saved. */
async function prepareOutputs(input: Input, flags: DetectFlags, settings: Settings, { reporter, signal }: Invocation) {
  const [{ exportCuts }, { checkExport }, { LevelPlot }] = await Promise.all([
    import('@hushcut/core'),
    import('@hushcut/core/internal'),
    import('@hushcut/timeline'),
  ]);
  const format = await readFormat(flags);
  checkPlotPath(flags);
  const mediaPath = typeof input.options.input === 'string' ? input.options.input : undefined;
  if (!FORMATS_WITHOUT_MEDIA.includes(format) && (input.paths.length === 0 || flags.raw)) {
    const cause = `${format} points an editor to the recording, which it cannot open as ${flags.raw ? 'raw PCM' : 'stdin'}`;
    refuse(`${cause}.\nName a media file, or choose json, csv or audacity.`);
  }
  const timeline = { countFrom: flags.countFrom, split: flags.split };
  await checkExport({ format, input: input.options.input, ...timeline, signal });
  const plot = new LevelPlot();
  const listPath = readOutputPath(flags);

  function listOf({ cutList, files, parts }: DetectResult): Promise<string> {
    reporter.clearProgress();
    const onMessage = reporter.message;
    return exportCuts({ cutList, format, input: mediaPath, files, parts, ...timeline, signal, onMessage });
  }

  function plotOf({ cutList, thresholdDb }: DetectResult): string {
    return plot.toSvg({ cutList, thresholdDb: settings.voice ? undefined : thresholdDb, title: basename(input.name) });
  }

  async function print(result: DetectResult): Promise<void> {
    const text = listPath ? '' : await listOf(result);
    if (flags.json) return;
    if (text) await printData(text);
    if (!flags.stats) return;
    const stats = formatStats(result, settings);
    if (listPath) await printData(stats);
    else reporter.print(stats);
  }

  const sidecars: Sidecar[] = [];
  if (listPath) sidecars.push({ path: listPath, content: listOf });
  if (flags.plot) sidecars.push({ path: flags.plot, content: plotOf });
  return { print, sidecars, onLevels: flags.plot ? (db: readonly number[]): void => plot.add(db) : undefined };
}

async function detect(input: Input, flags: DetectFlags, invocation: Invocation): Promise<void> {
  const { encoderArgs, reporter, signal } = invocation;
  if (encoderArgs.length > 0) refuse('detect encodes nothing: leave out -- and what follows.');
  const { DamagedInputError, detectSilence } = await import('@hushcut/core');
  const settings = {
    ...(await readSettings(flags, invocation, mediaPaths(input))),
    // These flags overrule the saved settings that they cannot go with.
    ...(flags.split && { invert: false }),
    ...(flags.plot && { cutList: undefined }),
  };
  const { print, sidecars, onLevels } = await prepareOutputs(input, flags, settings, invocation);
  const words = await readWords(flags, invocation);
  const result = await detectSilence({
    ...input.options,
    ...settings,
    ...words,
    sidecars: [...sidecars, ...(words.sidecars ?? [])],
    // A shell may have redirected stdin from the very file that is to be written.
    documents: [...documentPaths(flags), ...(input.paths.length > 0 ? [] : ['/dev/stdin'])],
    overwrite: flags.overwrite,
    signal,
    onLevels,
    onProgress: reporter.progress,
    onMessage: withCommands(invocation),
  }).catch(async (error: unknown) => {
    if (error instanceof DamagedInputError) await print(error.result);
    throw error;
  });
  await print(result);
  if (result.cutList.keep.length === 0) throw nothingKept(result, input.name, settings);
  const written = [readOutputPath(flags), flags.plot].filter(Boolean).join(' and ');
  reportOutcome(
    result,
    { input: input.name, output: written },
    { ...settings, ignoreNoSilence: flags.ignoreNoSilence, split: flags.split },
    invocation,
  );
  if (flags.json) await printData(printableJson(result));
}
