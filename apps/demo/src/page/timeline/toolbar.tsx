import { counted, formatClock } from '@hushcut/progress/internal';
import type { JSX } from 'preact';
import { ActionButton, More } from '../fields.js';
import type { ActionName, Actions } from '../keys.js';
import { type Project, useProject } from '../state/project.js';

const MOST_QUOTED_WORDS = 3;

function describeSelection({ mark, pin, span, said: words }: Project['selection']): string {
  if (pin && !span) {
    const next = pin.edge === 'start' ? 'Go on, and press O' : 'Go back, and press I';
    return `Selection ${pin.edge}s at ${formatClock(pin.seconds, 2)}. ${next}.`;
  }
  if (!span) return '';
  const quoted =
    words.length > MOST_QUOTED_WORDS ? counted(words.length, 'word') : `“${words.map(({ text }) => text).join(' ')}”`;
  const struck = words.every(({ isCut }) => isCut) ? ', struck out' : '';
  const what =
    words.length > 0 ? quoted + struck : !mark ? 'Selected' : mark.isKept ? 'Kept' : mark.speed ? 'Hurried' : 'Cut';
  return `${what}: ${(span.end - span.start).toFixed(2)} s from ${formatClock(span.start, 2)}`;
}

export function Toolbar({ actions }: { actions: Actions }): JSX.Element {
  const { selection } = useProject();
  const keep = selection.mark?.isKept ? 'Cut again' : 'Keep it';
  const buttons = (labels: Partial<Record<ActionName, string>>): JSX.Element[] =>
    (Object.entries(labels) as [ActionName, string][]).map(([name, label]) => (
      <ActionButton key={name} label={label} name={name} look="btn-sm" act={actions[name]} />
    ));
  return (
    <div class="row gap-x-1">
      {buttons({ previous: 'Previous cut', next: 'Next cut', hear: 'Hear it', keep })}
      {buttons({ delete: 'Cut selection', undo: 'Undo' })}
      <More label="More">
        {buttons({ zoomIn: 'Zoom in', zoomOut: 'Zoom out', fit: 'Show all' })}
        {buttons({ markStart: 'Select from', markEnd: 'Select to', redo: 'Redo', clear: 'Clear edits' })}
      </More>
      <p class="selection h-4 grow basis-36 truncate text-right text-xs" role="status">
        {describeSelection(selection)}
      </p>
    </div>
  );
}
