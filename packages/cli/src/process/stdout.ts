import { CliError } from './exit.js';

/** Whoever writes data learns of a failure from the write itself; the event alone would crash the process. */
export function tolerateClosedOutputs(): void {
  process.stdout.on('error', () => {});
  process.stderr.on('error', () => {});
}

/** Prints lines of data, or bytes as they are. A consumer that has read enough and left is no failure. */
export function printData(data: string | Uint8Array): Promise<void> {
  const chunk = typeof data !== 'string' || data.endsWith('\n') ? data : `${data}\n`;
  return new Promise((resolve, reject) => {
    process.stdout.write(chunk, (error?: NodeJS.ErrnoException | null) => {
      if (!error || error.code === 'EPIPE') resolve();
      else reject(new CliError(`cannot write to stdout: ${error.message}`));
    });
  });
}
