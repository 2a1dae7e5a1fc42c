import { printableJson } from '../terminal/printable.js';
import { CliError } from './exit.js';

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

export const printJson = (value: unknown): Promise<void> => printData(printableJson(value));
