// Estimates how long a run would take with more cores than this machine has. It needs Linux, gcc and an idle machine.
//
// The run's processes are told that there are that many cores, so they start as many threads as they would there. The
// kernel counts how long each thread has run, and how long it has queued for a core. In each interval, the threads that
// ran or queued could have run side by side, up to the number of cores; but no thread gets faster. Memory bandwidth,
// turbo and cores that share a cache are left out, and the estimate has not been checked on a real machine.
import { readdirSync, readFileSync } from 'node:fs';
import { execa } from 'execa';
import { cached } from './fixture.mjs';

const INTERVAL_MS = 40;

/** A library that answers the three calls by which Node, ffmpeg and x265 count cores. */
export function pretendCores(cores) {
  const source = `
    #define _GNU_SOURCE
    #include <dlfcn.h>
    #include <sched.h>
    #include <string.h>
    #include <unistd.h>

    int sched_getaffinity(pid_t pid, size_t bytes, cpu_set_t *allowed) {
      memset(allowed, 0, bytes);
      for (int at = ${cores}; at-- > 0;) CPU_SET_S(at, bytes, allowed);
      return 0;
    }

    long sysconf(int key) {
      if (key == _SC_NPROCESSORS_ONLN) return ${cores};
      return ((long (*)(int))dlsym(RTLD_NEXT, "sysconf"))(key);
    }

    int numa_available(void) { return -1; }`;
  return cached(`cores-${cores}-#.so`, source, (path) =>
    execa('gcc', ['-shared', '-fPIC', '-o', path, '-x', 'c', '-'], { input: source }),
  );
}

/** A process may end between any two reads. */
function readOr(fallback, read) {
  try {
    return read();
  } catch {
    return fallback;
  }
}

/** Adds the seconds that each thread below `pid` has run and queued. */
function readThreads(pid, threads = new Map()) {
  for (const id of readOr([], () => readdirSync(`/proc/${pid}/task`))) {
    const fieldsOf = (name) => readOr([], () => readFileSync(`/proc/${pid}/task/${id}/${name}`, 'utf8').match(/\d+/g));
    const [ranNs, queuedNs] = fieldsOf('schedstat') ?? [];
    if (ranNs && pid !== process.pid) threads.set(id, { ran: ranNs / 1e9, queued: queuedNs / 1e9 });
    for (const child of fieldsOf('children') ?? []) readThreads(Number(child), threads);
  }
  return threads;
}

/** How long an interval's work would take. If nothing ran, it was a wait, which more cores do not shorten. */
function shortened(seconds, before, after, cores) {
  let work = 0;
  let longest = 0;
  let demand = 0;
  for (const [id, { ran, queued }] of after) {
    const earlier = before.get(id) ?? { ran: 0, queued: 0 };
    work += ran - earlier.ran;
    longest = Math.max(longest, ran - earlier.ran);
    demand += Math.min(1, (ran - earlier.ran + queued - earlier.queued) / seconds);
  }
  return work > 0 ? Math.max(longest, work / Math.min(cores, demand)) : seconds;
}

/** Runs `work`, whose time must be spent in child processes. Gives its result, and the estimated seconds. */
export async function estimate(cores, work) {
  const library = await pretendCores(cores);
  const known = new Map();
  let lastMs = performance.now();
  let seconds = 0;
  function sample() {
    const nowMs = performance.now();
    const threads = readThreads(process.pid);
    seconds += shortened((nowMs - lastMs) / 1000, known, threads, cores);
    for (const [id, times] of threads) known.set(id, times);
    lastMs = nowMs;
  }
  const timer = setInterval(sample, INTERVAL_MS);
  process.env.LD_PRELOAD = library;
  try {
    const result = await work();
    sample();
    return { result, seconds };
  } finally {
    clearInterval(timer);
    delete process.env.LD_PRELOAD;
  }
}
