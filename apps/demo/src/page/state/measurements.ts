import type { Settings } from '@hushcut/decide';
import { givenOptions, MOTION, VOICE } from '@hushcut/decide/internal';
import { parse } from 'devalue';
import { useLayoutEffect, useState } from 'preact/hooks';
import type { Measured, Measuring, Recording } from '../../api.js';
import { request } from '../client.js';
import { sleep } from '../tasks.js';

const POLL_MILLISECONDS = 250;

interface State {
  /** While other measurements are on their way, the last ones stay, with `isCurrent` false. */
  measured?: Measured;
  query?: string;
  progress?: Measuring;
  error?: string;
}

/** Every track is measured, so that choosing among them needs no server. */
function queryOf(settings: Settings): string {
  const wanted = Object.entries(givenOptions({ ...VOICE, ...MOTION }, settings));
  return `${new URLSearchParams([['track', 'all'], ...wanted.map(([name, value]) => [name, JSON.stringify(value)])])}`;
}

async function get<T>(path: string, signal: AbortSignal): Promise<T> {
  return parse(await (await request(path, { signal })).text());
}

async function follow(path: string, signal: AbortSignal, onProgress: (progress: Measuring) => void): Promise<void> {
  let levels = new Int16Array();
  while (!signal.aborted) {
    await sleep(POLL_MILLISECONDS, signal);
    const fresh = await get<Measuring | undefined>(`${path}?from=${levels.length}`, signal).catch(() => undefined);
    if (!fresh || signal.aborted) continue;
    const known = levels;
    levels = new Int16Array(known.length + fresh.levels.length);
    levels.set(known);
    levels.set(fresh.levels, known.length);
    onProgress({ percent: fresh.percent, levels });
  }
}

export function useMeasurements(recording: Recording, settings: Settings): State & { isCurrent: boolean } {
  const base = `recordings/${recording.id}`;
  const query = queryOf(settings);
  const [state, setState] = useState<State>({});
  useLayoutEffect(() => {
    const ended = new AbortController();
    const { signal } = ended;
    const change = (part: State): void => {
      if (!signal.aborted) setState((last) => ({ ...last, progress: undefined, error: undefined, ...part }));
    };
    change({});
    follow(`${base}/measuring`, signal, (progress) => change({ progress }));
    get<Measured>(`${base}/measurements?${query}`, signal)
      .then(
        (measured) => change({ measured, query }),
        ({ message }: Error) => change({ error: message }),
      )
      .finally(() => ended.abort());
    return () => ended.abort();
  }, [base, query]);
  return { ...state, isCurrent: state.query === query };
}
