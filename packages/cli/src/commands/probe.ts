import { HushcutError, type MediaInput, probe } from '@hushcut/core';
import type { Invocation } from '../invocation.js';
import { withInput } from '../options/input.js';
import type { ProbeFlags } from '../options/lists.js';
import { CliError } from '../process/exit.js';
import { printData, printJson } from '../process/stdout.js';
import { formatMediaInfo } from '../terminal/media-info.js';

/** `hushcut probe INPUT`. */
export const run = (operands: string[], flags: ProbeFlags, { reporter, signal }: Invocation): Promise<void> =>
  withInput(operands, flags, async ({ options: { input } }) => {
    const info = await probe(input as MediaInput, { signal, onMessage: reporter.message }).catch((error: unknown) => {
      // The usual hint for this code names --raw, which probe does not take.
      throw error instanceof HushcutError && error.code === 'NOT_MEDIA' ? new CliError(error.message) : error;
    });
    await (flags.json ? printJson(info) : printData(formatMediaInfo(info)));
  });
