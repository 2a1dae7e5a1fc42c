import { resolve } from 'node:path';
import type { ExportFormat, TimelineOptions } from '@hushcut/timeline';
import { type Command, Option } from 'commander';
import { refuse } from '../process/exit.js';

export interface ListOutputFlags extends TimelineOptions {
  output?: string;
  overwrite?: boolean;
  format?: string;
  stats?: boolean;
  json?: boolean;
  plot?: string;
}

export const JSON_NEEDS_FILE = '--json takes stdout for the result.\nName the output with -o FILE.';

/** Where `detect` puts what it finds. */
export function addListOutputOptions(command: Command): void {
  command
    .optionsGroup('Output:')
    .option('-o, --output <file>', 'save the list, in the format of its extension (default: stdout)')
    .option('-y, --overwrite', 'replace the output files if they exist')
    .option('--format <name>', 'json (default), csv, audacity, edl, fcp7, fcpxml, otio or mlt')
    .addOption(
      new Option('--count-from <start>', "what a timeline's in-points count from").choices(['timecode', 'zero']),
    )
    .addOption(new Option('--split', 'leave pauses in a timeline, as marked clips of their own').conflicts('invert'))
    .option('--stats', 'print the time saved, the number of cuts and the noise floor')
    .option('--json', 'print those figures and the list, or the error, as JSON')
    .addOption(new Option('--plot <file.svg>', 'draw the level, the threshold and the cuts').conflicts('cuts'));
}

/** The file that `-o` names. Undefined for stdout. */
export function readOutputPath({ output }: { output?: string }): string | undefined {
  if (output === '') refuse('-o needs a file name, or - for stdout.');
  return output === '-' ? undefined : output;
}

export async function readFormat(flags: ListOutputFlags): Promise<ExportFormat> {
  const { EXPORT_FORMATS, exportFormatFor } = await import('@hushcut/timeline');
  const path = readOutputPath(flags);
  const wanted = flags.format?.toLowerCase() ?? (path === undefined ? 'json' : exportFormatFor(path));
  const format = EXPORT_FORMATS.find((name) => name === wanted);
  if (format && format !== 'json' && flags.json && path === undefined) refuse(JSON_NEEDS_FILE);
  if (format) return format;
  const cause =
    flags.format === undefined
      ? `the name ${path} tells no format of cut list`
      : `there is no format '${flags.format}'`;
  refuse(`${cause}.\nGive --format one of ${EXPORT_FORMATS.join(', ')}.`);
}

export function checkPlotPath({ plot, output }: ListOutputFlags): void {
  if (plot === undefined) return;
  if (!/\.svg$/i.test(plot)) refuse("--plot draws SVG: end the file's name with .svg.");
  if (output !== undefined && resolve(output) === resolve(plot)) {
    refuse(`-o and --plot both name ${plot}.\nGive each its own file.`);
  }
}
