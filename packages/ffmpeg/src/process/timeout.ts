import { HushcutError, refuse } from '@hushcut/error';

/** A timer longer than this would fire at once. */
const MAX_TIMEOUT_SECONDS = 2_000_000;

/** Throws on a timeout that no timer can keep, so call it before starting anything. */
export function startTimer(timeoutSeconds: number | undefined, onTimeout: () => void): NodeJS.Timeout | undefined {
  if (timeoutSeconds === undefined || timeoutSeconds === Number.POSITIVE_INFINITY) return undefined;
  if (timeoutSeconds > 0 && timeoutSeconds <= MAX_TIMEOUT_SECONDS) return setTimeout(onTimeout, timeoutSeconds * 1000);
  refuse(`timeoutSeconds must be above 0 and at most ${MAX_TIMEOUT_SECONDS}, not ${timeoutSeconds}.`);
}

/** Runs a job of many processes with a signal that also aborts once its time is up. */
export async function withinTimeout<Options extends { signal?: AbortSignal; timeoutSeconds?: number }, Result>(
  options: Options,
  job: (options: Options) => Promise<Result>,
): Promise<Result> {
  const { signal, timeoutSeconds } = options;
  signal?.throwIfAborted();
  const controller = new AbortController();
  const timer = startTimer(timeoutSeconds, () => {
    const message = `the job was stopped after ${timeoutSeconds} s.\nAllow it more time.`;
    controller.abort(new HushcutError('TIMEOUT', message));
  });
  const abort = (): void => controller.abort(signal?.reason);
  signal?.addEventListener('abort', abort);
  try {
    return await job({ ...options, signal: controller.signal, timeoutSeconds: undefined });
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener('abort', abort);
  }
}
