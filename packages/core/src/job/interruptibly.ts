import { setImmediate } from 'node:timers/promises';
import { runInNewContext } from 'node:vm';

/**
 * Runs a long synchronous step, during which no listener could hear Ctrl-C. That ends the step instead, and is then
 * passed on. If it does not abort `signal`, the step starts again, so it must change nothing but its result.
 */
export async function interruptibly<Result>(step: () => Result, signal?: AbortSignal): Promise<Result> {
  // A Ctrl-C that came just before is heard first.
  await setImmediate();
  signal?.throwIfAborted();
  if (!signal || process.listenerCount('SIGINT') === 0) return step();
  try {
    return runInNewContext('step()', { step }, { breakOnSigint: true, displayErrors: false });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== 'ERR_SCRIPT_EXECUTION_INTERRUPTED') throw error;
    process.emit('SIGINT', 'SIGINT');
    return interruptibly(step, signal);
  }
}
