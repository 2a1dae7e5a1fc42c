import type { Edits, SavedEdits } from '../../api.js';
import { isSameEdits } from './edits.js';
import { mergeEdits } from './merge.js';

const MAX_STEPS = 100;

/** The edits after each of this tab's own steps, and which of them is shown. */
export interface Steps {
  readonly steps: readonly Edits[];
  readonly at: number;
}

const editsOf = ({ flagged: _, ...edits }: SavedEdits): Edits => edits;

export function withStep({ steps, at }: Steps, edits: Edits): Steps {
  if (isSameEdits(steps[at] as Edits, edits)) return { steps, at };
  const past = steps.slice(0, at + 1).slice(-MAX_STEPS);
  return { steps: [...past, editsOf(edits)], at: past.length };
}

/** Makes a change from elsewhere in every step, so that Undo and Redo never take it away. */
export function rebased({ steps, at }: Steps, edits: Edits): Steps {
  const shown = steps[at] as Edits;
  if (isSameEdits(shown, edits)) return { steps, at };
  const changed = steps.map((step) => editsOf(mergeEdits(shown, step, edits)));
  const isNew = changed.map((step, index) => index === 0 || !isSameEdits(step, changed[index - 1] as Edits));
  return { steps: changed.filter((_, index) => isNew[index]), at: isNew.slice(1, at + 1).filter(Boolean).length };
}
