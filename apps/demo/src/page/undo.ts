import { useEffect, useRef, useState } from 'preact/hooks';
import type { Edits } from '../api.js';
import { request, requestJson } from './client.js';
import { NO_EDITS } from './edits.js';
import { useKeys } from './keys.js';
import { useStored } from './stored.js';

const MAX_STEPS = 100;
/** The most that a browser will still send once the page is gone. */
const KEEPALIVE_BYTES = 30_000;

/** `undo` and `redo` are absent when there is no step to take. */
export interface EditHistory {
  edits: Edits;
  /** The stored edits have come, or have failed to. */
  isLoaded: boolean;
  error?: string;
  apply(edits: Edits): void;
  undo?(): void;
  redo?(): void;
}

/** The edits of one recording, which the server stores, and this tab's steps to undo. */
export function useEditHistory(recordingId: string): EditHistory {
  const path = `recordings/${recordingId}/edits`;
  const [{ steps, at }, update] = useStored('sessionStorage', `edits:${recordingId}`, { steps: [NO_EDITS], at: 0 });
  const [{ isLoaded, error }, setStatus] = useState<{ isLoaded: boolean; error?: string }>({ isLoaded: false });
  const edits = steps[at] ?? NO_EDITS;
  const saves = useRef({ last: Promise.resolve(), count: 0, isBehind: false });
  const fail = ({ message }: Error): void => setStatus({ isLoaded: true, error: message });

  function addStep(next: Edits): void {
    const past = steps.slice(0, at + 1).slice(-MAX_STEPS);
    update({ steps: [...past, next], at: past.length });
  }

  function save(next = NO_EDITS): void {
    const body = JSON.stringify(next);
    const send = async (): Promise<void> => {
      saves.current.isBehind = true;
      await request(path, { method: 'PUT', body, keepalive: body.length < KEEPALIVE_BYTES });
      saves.current.isBehind = false;
      setStatus({ isLoaded: true });
    };
    saves.current.count++;
    saves.current.last = saves.current.last.then(send).catch(fail);
  }

  // Another tab may have changed them. What it stored becomes a step here, so that it too can be undone.
  const adopt = useRef((_: Edits): void => {});
  adopt.current = (stored) => {
    if (JSON.stringify(stored) !== JSON.stringify(edits)) addStep(stored);
    setStatus({ isLoaded: true });
  };
  useEffect(() => {
    const load = async (): Promise<void> => {
      const { last, count } = saves.current;
      await last;
      const stored = await requestJson<Edits>(path);
      if (count === saves.current.count && !saves.current.isBehind) adopt.current(stored);
    };
    const refresh = (): void => void load().catch(fail);
    refresh();
    addEventListener('focus', refresh);
    return () => removeEventListener('focus', refresh);
  }, [path]);

  const stepTo = (place: number): (() => void) | undefined =>
    steps[place] &&
    (() => {
      update({ at: place });
      save(steps[place]);
    });
  const [undo, redo] = [stepTo(at - 1), stepTo(at + 1)];
  useKeys({ 'ctrl+z': undo, 'ctrl+shift+z': redo });

  function apply(next: Edits): void {
    if (next === edits) return;
    addStep(next);
    save(next);
  }
  return { edits, isLoaded, error, apply, undo, redo };
}
