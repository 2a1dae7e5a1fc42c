import { useEffect, useState } from 'preact/hooks';
import type { RenderEvent } from '../api.js';
import { post, request, UNREACHABLE } from './client.js';

const MAX_LOG_LINES = 500;

export interface RenderJob {
  id?: string;
  /** The latest progress, or how the render ended. */
  state?: Exclude<RenderEvent, { type: 'log' | 'warning' }>;
  log: string[];
  warnings: string[];
}

function advance(job: RenderJob, event: RenderEvent): RenderJob {
  if (event.type === 'log') return { ...job, log: [...job.log, event.line].slice(-MAX_LOG_LINES) };
  if (event.type === 'warning') return { ...job, warnings: [...job.warnings, event.text] };
  return { ...job, state: event };
}

/** Starts a render on the server and follows its events. */
export function useRenderJob(recordingId: string): { job: RenderJob; start(body: object): void; cancel(): void } {
  const [job, setJob] = useState<RenderJob>({ log: [], warnings: [] });
  const report = (event: RenderEvent): void => setJob((last) => advance(last, event));
  const fail = ({ message }: Error): void => report({ type: 'failed', error: message });
  const cancel = (): void => void request(`renders/${job.id}`, { method: 'DELETE' }).catch(fail);

  useEffect(() => {
    if (!job.id) return;
    const events = new EventSource(`/api/renders/${job.id}/events`);
    events.onmessage = ({ data }) => {
      const event: RenderEvent = JSON.parse(data);
      if (['done', 'failed', 'cancelled'].includes(event.type)) events.close();
      report(event);
    };
    events.onerror = () => {
      events.close();
      fail(new Error(UNREACHABLE));
    };
    // Nobody could fetch the result of a render that the page has left behind.
    const abandon = (): void => {
      if (events.readyState === events.CLOSED) return;
      events.close();
      request(`renders/${job.id}`, { method: 'DELETE', keepalive: true }).catch(() => {});
    };
    addEventListener('pagehide', abandon);
    return () => {
      removeEventListener('pagehide', abandon);
      abandon();
    };
  }, [job.id]);

  function start(body: object): void {
    setJob({ state: { type: 'progress' }, log: [], warnings: [] });
    post(`recordings/${recordingId}/renders`, body)
      .then((response) => response.json())
      .then(({ id }) => setJob((last) => ({ ...last, id })), fail);
  }
  return { job, start, cancel };
}
