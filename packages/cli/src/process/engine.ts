import { getHeapSpaceStatistics, setFlagsFromString } from 'node:v8';

/** Both halves. A smaller one is collected too often, and V8 would grow it by 30 MB for packets that die at once. */
const YOUNG_BYTES = 8 * 2 ** 20;
const CHECK_MS = 50;

/** Fits V8 to a job of some seconds that shares its cores with ffmpeg. */
export function tuneEngine(): void {
  const check = setInterval(() => {
    const young = getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space');
    if (young && young.space_size < YOUNG_BYTES) return;
    setFlagsFromString('--semi-space-growth-factor=1');
    clearInterval(check);
  }, CHECK_MS).unref();
  // One that small is collected sooner by one thread.
  setFlagsFromString('--no-parallel-scavenge');
  // Each collection would wait for the thread that frees packets, which ffmpeg keeps off the cores.
  setFlagsFromString('--no-concurrent-array-buffer-sweeping');
}
