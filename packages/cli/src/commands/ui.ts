import { once } from 'node:events';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import type { ServerOptions } from 'hushcut-demo';
import type { Invocation } from '../invocation.js';
import { addCuttingOptions, addWritingOptions, type CuttingFlags } from '../options/cutting.js';
import { severalFiles } from '../options/input.js';
import { parsePort } from '../options/numbers.js';
import { readSettings } from '../options/settings.js';
import { addSeveralOptions, isTogether, type SeveralFlags } from '../options/together.js';
import { addWordOptions, readWords, type WordFlags, wordFlag } from '../options/words.js';
import { refuse } from '../process/exit.js';
import { printData } from '../process/stdout.js';

interface UiFlags extends CuttingFlags, WordFlags, SeveralFlags {
  port?: number;
  open: boolean;
}

const DESCRIPTION = `Serves a page on this computer to see, hear and edit the cuts. The result is saved beside the file.
Several files are aligned and mixed, unless --join is given. The other flags are the page's starting settings.`;

/** What the page does in place of a flag. */
const IN_THE_PAGE = {
  invert: 'Untick "Skip the cuts" to hear what goes.',
  captions: 'Choose captions there, and they are saved beside the result.',
};

/** `hushcut ui [FILE…]`. */
export function defineUi(command: Command, invocation: Invocation): void {
  command
    .summary('see, hear and edit the cuts in a browser')
    .description(DESCRIPTION)
    .usage('[options] [file...] [-- <encoder options>]')
    .argument('[file...]')
    .option('--port <number>', 'default: 4173, or any free one if that is taken', parsePort)
    .option('--no-open', 'only print the address');
  addWritingOptions(command);
  addCuttingOptions(command);
  addWordOptions(command);
  addSeveralOptions(command);
  for (const option of command.options) option.hideHelp(option.hidden || option.name() in IN_THE_PAGE);
  command.action((files: string[], flags: UiFlags) => serve(files, flags, invocation));
}

function refuseFlag(name: keyof typeof IN_THE_PAGE): never {
  refuse(`the page has no use for --${name}.\n${IN_THE_PAGE[name]}`);
}

function checkFlags(files: readonly string[], flags: UiFlags): void {
  if (flags.captions !== undefined) refuseFlag('captions');
  const own = ['keep', 'cut', 'cuts', 'join', 'mix', 'align', 'offset'].find((name) => name in flags);
  const flag = own ? `--${own}` : wordFlag(flags);
  if (flag && files.length === 0) refuse(`${flag} needs a recording.\nName it after ui.`);
}

async function readNamed(
  files: readonly string[],
  flags: UiFlags,
  invocation: Invocation,
): Promise<Pick<ServerOptions, 'file' | 'transcript' | 'start'>> {
  const { OPEN_END_SECONDS } = await import('@hushcut/timeline');
  const { spelledOut } = await import('@hushcut/decide/internal');
  const settings = await readSettings(flags, invocation, files.length === 1 ? files : []);
  const { keep, cut } = settings;
  if (settings.invert) refuseFlag('invert');
  const closed = (spans: typeof keep = []): { start: number; end: number }[] =>
    spans.map(({ start, end }) => ({ start, end: Math.min(end, OPEN_END_SECONDS) }));
  const { transcript } = await readWords(flags, invocation);
  const words = transcript?.words ?? [];
  const isEvent = flags.mix || isTogether(flags);
  const isSeveral = files.length > 1 || isEvent;
  const areParts = flags.join && !isEvent;
  return {
    file: isSeveral
      ? severalFiles(files, areParts ? flags : { ...flags, mix: true, align: flags.align || !flags.mix })
      : files[0],
    transcript: transcript && {
      name: basename(flags.transcript ?? ''),
      transcript: { ...transcript, words: words.map(({ isCut: _, ...word }) => word) },
    },
    start: {
      // A file gives the cuts that it would in the command, whatever the page was set to before.
      ...(flags.settings === undefined ? settings : spelledOut(settings)),
      keep: closed(keep),
      cut: closed(cut),
      struck: words.filter(({ isCut }) => isCut).map(({ startSeconds, text }) => ({ start: startSeconds, text })),
    },
  };
}

async function serve(files: string[], flags: UiFlags, invocation: Invocation): Promise<void> {
  const { reporter, signal } = invocation;
  checkFlags(files, flags);
  const named = await readNamed(files, flags, invocation);
  const { launch } = await import('hushcut-demo');
  // Every chunk of the bundle lies beside the page's folder.
  const inPage = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));
  const page = { pageFolder: inPage(''), examplePath: inPage('example.mp4') };
  const server = await launch({ ...page, ...named, port: flags.port, opensBrowser: flags.open });
  try {
    await printData(`hushcut is ready at ${server.address}`);
    reporter.summary('Press Ctrl+C to stop. Uploads, and the results made from them, are then deleted.');
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await server.close();
  }
}
