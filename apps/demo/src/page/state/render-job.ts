import { useEffect, useState } from 'preact/hooks';
import { isLast, type RenderEvent, type RenderRequest, type RenderSummary } from '../../api.js';
import { apiUrl, post, request, requestJson, UNREACHABLE } from '../client.js';
import { sleep, useTask } from '../tasks.js';

const MAX_LOG_LINES = 500;
const OTHERS_POLL_MILLISECONDS = 2000;

interface Followed {
  id?: string;
  request?: RenderRequest;
  /** The latest progress, or how the render ended. */
  state?: Exclude<RenderEvent, { type: 'log' | 'warning' }>;
  log: string[];
  warnings: string[];
}

function advance(job: Followed, event: RenderEvent): Followed {
  if (event.type === 'log') return { ...job, log: [...job.log, event.line].slice(-MAX_LOG_LINES) };
  if (event.type === 'warning') return { ...job, warnings: [...job.warnings, event.text] };
  return { ...job, state: event };
}

/** Follows the recording's latest render, whichever page started it, and starts new ones. */
export function useRenderJob(recordingId: string) {
  const path = `recordings/${recordingId}/renders`;
  const [job, setJob] = useState<Followed>({ log: [], warnings: [] });
  const [known, setKnown] = useState<RenderSummary[]>([]);
  // They count against the server's limit.
  const others = known.filter(({ id, isRunning }) => isRunning && id !== job.id);
  const report = (event: RenderEvent): void => setJob((last) => advance(last, event));
  const fail = ({ message }: Error): void => report({ type: 'failed', error: message });

  async function refresh(): Promise<void> {
    const renders = await requestJson<RenderSummary[]>(path).catch(() => []);
    const own = renders.findLast(({ isOwn }) => isOwn);
    const state = own?.isRunning ? ({ type: 'progress' } as const) : undefined;
    setKnown(renders);
    if (own) setJob((last) => (last.request ? last : { ...last, id: own.id, request: own.request, state }));
  }
  useEffect(() => void refresh(), [path]);
  useTask((signal) => others.length > 0 && sleep(OTHERS_POLL_MILLISECONDS, signal).then(refresh), [known, job.id]);

  useEffect(() => {
    if (!job.id) return;
    const events = new EventSource(apiUrl(`renders/${job.id}/events`));
    events.onmessage = ({ data }) => {
      const event: RenderEvent = JSON.parse(data);
      if (isLast(event)) events.close();
      report(event);
    };
    events.onerror = () => {
      events.close();
      fail(new Error(UNREACHABLE));
    };
    return () => events.close();
  }, [job.id]);

  function start(wanted: RenderRequest): void {
    setKnown((renders) => renders.filter(({ id }) => id !== job.id));
    setJob({ request: wanted, state: { type: 'progress' }, log: [], warnings: [] });
    post(path, wanted)
      .then((response) => response.json())
      .then(({ id }) => setJob((last) => ({ ...last, id })), fail)
      .then(refresh);
  }
  const cancel = (id: string): void => void request(`renders/${id}`, { method: 'DELETE' }).then(refresh, fail);
  return { ...job, others, start, cancel };
}
