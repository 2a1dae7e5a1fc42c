import { CliError, EXIT } from './exit.js';

/** Whoever writes data learns of a failure from the write itself; the event alone would crash the process. */
export function tolerateClosedOutputs(): void {
  process.stdout.on('error', () => {});
  process.stderr.on('error', () => {});
}

/** Prints lines of data. A consumer that has read enough and left is no failure. */
export function printData(text: string): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(text.endsWith('\n') ? text : `${text}\n`, (error?: NodeJS.ErrnoException | null) => {
      if (!error || error.code === 'EPIPE') resolve();
      else reject(new CliError(`cannot write to stdout: ${error.message}`, EXIT.failed));
    });
  });
}
