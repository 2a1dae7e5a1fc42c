import type { Settings } from '@hushcut/decide';
import { givenOptions, MOTION, VOICE } from '@hushcut/decide/internal';
import { concat } from '@hushcut/pcm/internal';
import { parse } from 'devalue';
import { useState } from 'preact/hooks';
import type { Measured, Measuring, Recording } from '../../api.js';
import { request } from '../client.js';
import { sleep, useTask } from '../tasks.js';

const POLL_MILLISECONDS = 250;

/** Every track is measured, so that choosing among them needs no server. */
function queryOf(settings: Settings): string {
  const wanted = Object.entries(givenOptions({ ...VOICE, ...MOTION }, settings));
  return `${new URLSearchParams([['track', 'all'], ...wanted.map(([name, value]) => [name, JSON.stringify(value)])])}`;
}

async function get<T>(path: string, signal: AbortSignal): Promise<T> {
  return parse(await (await request(path, { signal })).text());
}

async function follow(path: string, signal: AbortSignal, onProgress: (progress: Measuring) => void): Promise<void> {
  let levels: Int16Array = new Int16Array();
  while (!signal.aborted) {
    await sleep(POLL_MILLISECONDS, signal);
    const fresh = await get<Measuring | undefined>(`${path}?from=${levels.length}`, signal).catch(() => undefined);
    if (!fresh || signal.aborted) continue;
    levels = concat(Int16Array, [levels, fresh.levels]);
    onProgress({ percent: fresh.percent, levels });
  }
}

/** While other measurements are on their way, the last ones stay, with `isCurrent` false. */
export function useMeasurements({ id }: Recording, settings: Settings) {
  const query = queryOf(settings);
  const [last, setLast] = useState<{ query?: string; measured?: Measured; error?: string }>({});
  const [progress, setProgress] = useState<Measuring>();
  const isAnswered = last.query === query;
  async function measure(signal: AbortSignal): Promise<void> {
    setProgress(undefined);
    const answer = await get<Measured>(`recordings/${id}/measurements?${query}`, signal).then(
      (measured) => ({ measured }),
      ({ message }: Error) => ({ error: message }),
    );
    if (!signal.aborted) setLast(({ measured }) => ({ query, measured, ...answer }));
  }
  useTask(measure, [query]);
  useTask((signal) => isAnswered || follow(`recordings/${id}/measuring`, signal, setProgress), [query, isAnswered]);
  const error = isAnswered ? last.error : undefined;
  return { measured: last.measured, progress, error, isCurrent: isAnswered && !error };
}
