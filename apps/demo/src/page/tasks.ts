import { useLayoutEffect } from 'preact/hooks';

/** Starts a task before the page is painted. Its signal aborts when `inputs` change, or the component goes. */
export function useTask(task: (signal: AbortSignal) => unknown, inputs?: unknown[]): void {
  useLayoutEffect(() => {
    const ended = new AbortController();
    task(ended.signal);
    return () => ended.abort();
  }, inputs);
}

/** Never resolves once `signal` has aborted, so a task goes no further. */
export const sleep = (milliseconds: number, signal?: AbortSignal): Promise<void> =>
  new Promise((resolve) => setTimeout(() => signal?.aborted || resolve(), milliseconds));

/** Hears of an event anywhere in the window. */
export function useListener<T extends keyof WindowEventMap>(type: T, hear: (event: WindowEventMap[T]) => void): void {
  useTask((signal) => addEventListener(type, hear, { signal }));
}
