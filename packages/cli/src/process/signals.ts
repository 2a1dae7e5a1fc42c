import { constants } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { CliError } from './exit.js';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const READ_LIMIT_MS = 200;
const CLEAN_UP_LIMIT_MS = 10_000;

let finishing: AbortController | undefined;

export class Interruption extends CliError {
  constructor(readonly signalName: (typeof SIGNALS)[number]) {
    super(`stopped by ${signalName}.`, 'INTERRUPTED', 128 + constants.signals[signalName]);
  }

  /** `process.exit` waits for every read of a file, which on a pipe may be for ever, and for the speech engine. The signal itself does not. */
  async exit(): Promise<void> {
    const isReading = (): boolean => process.getActiveResourcesInfo().includes('FSReqCallback');
    if (isReading()) await sleep(READ_LIMIT_MS);
    const { isEngineBusy } = await import('@hushcut/transcribe');
    if (!isReading() && !isEngineBusy()) process.exit(this.exitCode);
    process.removeAllListeners(this.signalName).kill(process.pid, this.signalName);
  }
}

/** A signal that aborts with an Interruption when the process is told to stop. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    // A repeat does not cut the clean-up short: under npm, one Ctrl-C arrives twice.
    process.on(name, () => {
      if (name === 'SIGTERM' && finishing) return finishing.abort();
      const interruption = new Interruption(name);
      controller.abort(interruption);
      setTimeout(() => interruption.exit(), CLEAN_UP_LIMIT_MS).unref();
    });
  }
  return controller.signal;
}

/** From now on SIGTERM interrupts nothing and sets no time limit: it only aborts the signal returned. */
export function finishOnSigterm(): AbortSignal {
  finishing ??= new AbortController();
  return finishing.signal;
}
