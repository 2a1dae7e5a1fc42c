import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import type { Command } from 'commander';
import type { Invocation } from '../invocation.js';
import { parsePort } from '../options/numbers.js';
import { CliError, EXIT } from '../process/exit.js';
import { printData } from '../process/stdout.js';

interface UiFlags {
  port?: number;
  open: boolean;
}

/** `hushcut ui [FILE]`. */
export function defineUi(command: Command, invocation: Invocation): void {
  command
    .summary('see, hear and edit the cuts in a browser')
    .description('Serves a page on this computer to see, hear and edit the cuts. The result is saved beside the file.')
    .usage('[options] [file]')
    .argument('[file...]')
    .option('--port <number>', 'default: 4173, or any free one if that is taken', parsePort)
    .option('--no-open', 'only print the address')
    .action((files: string[], flags: UiFlags) => serve(files, flags, invocation));
}

async function serve(files: string[], { port, open }: UiFlags, { reporter, signal }: Invocation): Promise<void> {
  if (files.length > 1)
    throw new CliError('ui opens one file.\nName one, and quote a name that has spaces.', EXIT.usage);
  const { launch } = await import('hushcut-demo');
  // Every chunk of the bundle lies beside the page's folder.
  const inPage = (name: string): string => fileURLToPath(new URL(`page/${name}`, import.meta.url));
  const page = { pageFolder: inPage(''), examplePath: inPage('example.mp4') };
  const server = await launch({ ...page, file: files[0], port, needsKey: true, opensBrowser: open });
  try {
    await printData(`hushcut is ready at ${server.address}`);
    reporter.summary(server.advice);
    if (!signal.aborted) await once(signal, 'abort');
  } finally {
    await server.close();
  }
}
