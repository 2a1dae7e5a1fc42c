import { constants } from 'node:os';

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
const CLEAN_UP_LIMIT_MS = 10_000;

export class Interruption extends Error {
  readonly exitCode: number;

  constructor(name: (typeof SIGNALS)[number]) {
    super(`stopped by ${name}.`);
    this.exitCode = 128 + constants.signals[name];
  }
}

/** A signal that aborts with an Interruption when the process is told to stop. */
export function abortOnSignals(): AbortSignal {
  const controller = new AbortController();
  for (const name of SIGNALS) {
    // A repeat does not cut the clean-up short: under npm, one Ctrl-C arrives twice.
    process.on(name, () => {
      const interruption = new Interruption(name);
      controller.abort(interruption);
      setTimeout(() => process.exit(interruption.exitCode), CLEAN_UP_LIMIT_MS).unref();
    });
  }
  return controller.signal;
}
