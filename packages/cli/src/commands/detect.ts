import { basename } from 'node:path';
import { DamagedInputError, type DetectResult, detectSilence, exportCuts } from '@hushcut/core';
import { checkExport } from '@hushcut/core/internal';
import { EXPORT_FORMATS, type ExportFormat, exportFormatFor, LevelPlot } from '@hushcut/timeline';
import { isTimeline } from '@hushcut/timeline/internal';
import type { Invocation } from '../invocation.js';
import { documentPaths, type Input, mediaPaths, withInput } from '../options/input.js';
import type { DetectFlags } from '../options/lists.js';
import { JSON_NEEDS_FILE, readOutputPath } from '../options/output.js';
import { readSettings } from '../options/settings.js';
import { readWords } from '../options/words.js';
import { refuse } from '../process/exit.js';
import { printData, printJson } from '../process/stdout.js';
import { formatStats } from '../terminal/figures.js';
import { nothingKept, reportOutcome } from '../terminal/outcome.js';
import { withCommands } from '../terminal/retry.js';

/** `hushcut detect INPUT`. */
export const run = (operands: string[], flags: DetectFlags, invocation: Invocation): Promise<void> =>
  withInput(operands, flags, (input) => detect(input, flags, invocation));

function readFormat(input: Input, { format: named, json, raw }: DetectFlags, path: string | undefined): ExportFormat {
  const wanted = named?.toLowerCase() ?? (path === undefined ? 'json' : exportFormatFor(path));
  const format = EXPORT_FORMATS.find((name) => name === wanted);
  if (!format) {
    const cause =
      named === undefined ? `the name ${path} tells no format of cut list` : `there is no format '${named}'`;
    refuse(`${cause}.\nGive --format one of ${EXPORT_FORMATS.join(', ')}.`);
  }
  if (format !== 'json' && json && path === undefined) refuse(JSON_NEEDS_FILE);
  if (!isTimeline(format) || (input.paths.length > 0 && !raw)) return format;
  const cause = `${format} points an editor to the recording, which it cannot open as ${raw ? 'raw PCM' : 'stdin'}`;
  refuse(`${cause}.\nName a media file, or choose json, csv or audacity.`);
}

async function detect(input: Input, flags: DetectFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  const { countFrom, split, ignoreNoSilence, plot: plotPath } = flags;
  const settings = {
    ...(await readSettings(flags, invocation, mediaPaths(input))),
    // These flags overrule the saved settings that they cannot go with.
    ...(split && { invert: false }),
    ...(plotPath && { cutList: undefined }),
  };
  const { dissolveSeconds } = settings;
  const listPath = readOutputPath(flags);
  const exporting = { format: readFormat(input, flags, listPath), countFrom, split, dissolveSeconds, signal };
  if (plotPath !== undefined && !/\.svg$/i.test(plotPath)) refuse("--plot draws SVG: end the file's name with .svg.");
  await checkExport({ ...exporting, input: input.options.input });
  const plot = new LevelPlot();

  function listOf({ cutList, files, parts }: DetectResult): Promise<string> {
    reporter.clearProgress();
    return exportCuts({
      ...exporting,
      cutList,
      input: mediaPaths(input)[0],
      files,
      parts,
      onMessage: reporter.message,
    });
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

  const { sidecars = [], ...words } = await readWords(flags, invocation);
  const result = await detectSilence({
    ...input.options,
    ...settings,
    ...words,
    sidecars: [
      ...(listPath ? [{ path: listPath, content: listOf }] : []),
      ...(plotPath ? [{ path: plotPath, content: plotOf }] : []),
      ...sidecars,
    ],
    // A shell may have redirected stdin from the very file that is to be written.
    documents: [...documentPaths(flags, words.documents), ...(input.paths.length > 0 ? [] : ['/dev/stdin'])],
    overwrite: flags.overwrite,
    signal,
    onLevels: plotPath ? (db) => plot.add(db) : undefined,
    onProgress: reporter.progress,
    onMessage: withCommands(invocation),
  }).catch(async (error: unknown) => {
    if (error instanceof DamagedInputError) await print(error.result);
    throw error;
  });
  await print(result);
  if (result.cutList.keep.length === 0) throw nothingKept(result, input.name, settings);
  const output = [listPath, plotPath].filter(Boolean).join(' and ');
  reportOutcome(result, { input: input.name, output }, { ...settings, ignoreNoSilence, split }, invocation);
  if (flags.json) await printJson(result);
}
