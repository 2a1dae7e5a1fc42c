import { useLayoutEffect } from 'preact/hooks';
import { type Edits, NO_EDITS } from './edits.js';
import { useStored } from './stored.js';

const MAX_STEPS = 100;

/** `undo` and `redo` are absent when there is no step to take. */
export interface EditHistory {
  edits: Edits;
  apply(edits: Edits): void;
  undo?(): void;
  redo?(): void;
}

/** The edits of one recording, with Ctrl+Z and Ctrl+Shift+Z. */
export function useEditHistory(recordingId: string): EditHistory {
  const [{ steps, at }, update] = useStored('sessionStorage', `edits:${recordingId}`, { steps: [NO_EDITS], at: 0 });
  const edits = steps[at] ?? NO_EDITS;
  const undo = at > 0 ? () => update({ at: at - 1 }) : undefined;
  const redo = at < steps.length - 1 ? () => update({ at: at + 1 }) : undefined;

  useLayoutEffect(() => {
    const onKey = (event: KeyboardEvent): void => {
      if (!(event.ctrlKey || event.metaKey) || event.key.toLowerCase() !== 'z') return;
      if ((event.target as Element).matches('input[type=text]')) return;
      event.preventDefault();
      (event.shiftKey ? redo : undo)?.();
    };
    addEventListener('keydown', onKey);
    return () => removeEventListener('keydown', onKey);
  });

  function apply(next: Edits): void {
    if (next === edits) return;
    const past = steps.slice(0, at + 1).slice(-MAX_STEPS);
    update({ steps: [...past, next], at: past.length });
  }
  return { edits, apply, undo, redo };
}
