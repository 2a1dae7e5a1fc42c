import type { Reporter } from './terminal/reporter.js';

/** What every command is handed besides its own flags. */
export interface Invocation {
  /** The command line, up to any `--`. */
  readonly words: readonly string[];
  /** Whatever followed `--`. */
  readonly encoderArgs: readonly string[];
  readonly reporter: Reporter;
  /** Aborts on SIGINT, SIGTERM and SIGHUP. */
  readonly signal: AbortSignal;
}
