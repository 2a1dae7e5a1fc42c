import type { Reporter } from './terminal/reporter.js';

/** What every command is handed besides its own flags. */
export interface Invocation {
  /** Whatever followed `--`. */
  readonly encoderArgs: readonly string[];
  readonly reporter: Reporter;
  /** Aborts on SIGINT, SIGTERM and SIGHUP. */
  readonly signal: AbortSignal;
}
