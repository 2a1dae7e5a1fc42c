import { useListener } from './tasks.js';

/** Every action's keys, and what the list of keys says of it. Cmd counts as Ctrl. */
export const KEYS = {
  play: [['Space'], 'Play or pause'],
  backwards: [['J'], 'Play backwards; again for faster'],
  forwards: [['L'], 'Play forwards; again for faster'],
  keep: [['K'], 'Stop. When stopped, or after A: keep what is selected, or cut it again'],
  previousFrame: [['←'], 'Go back a frame'],
  nextFrame: [['→'], 'Go on a frame'],
  previousSecond: [['Shift+←'], 'Go back a second'],
  nextSecond: [['Shift+→'], 'Go on a second'],
  start: [['Home'], 'Go to the start'],
  end: [['End'], 'Go to the end'],
  previous: [['P'], 'Go to the cut before the playhead'],
  next: [['N'], 'Go to the cut after the playhead'],
  hear: [['A'], 'Hear what is selected, and a little around it'],
  hearUncut: [['U'], 'Hear the same with nothing cut'],
  compare: [['B'], 'Hear the sound as it was recorded, or again as it will be'],
  edge: [['G'], 'Grab an edge of the selected cut, for ← and →; again for the other'],
  markStart: [['I'], 'Select from the playhead'],
  markEnd: [['O'], 'Select up to the playhead'],
  delete: [['Delete', 'Backspace'], 'Cut the selected stretch or words'],
  correct: [['E'], 'Correct the selected words, for the captions'],
  chapter: [['M'], 'Start a chapter at the playhead'],
  deselect: [['Escape'], 'Select nothing'],
  undo: [['Ctrl+Z'], 'Undo'],
  redo: [['Ctrl+Y', 'Ctrl+Shift+Z'], 'Redo'],
  zoomIn: [['+', '='], 'Zoom in on the playhead'],
  zoomOut: [['-'], 'Zoom out'],
  fit: [['0'], 'Show the whole recording'],
  search: [['/'], 'Search the words'],
  help: [['?'], 'Show this list'],
} as const satisfies Record<string, readonly [keys: readonly string[], what: string]>;

export type ActionName = keyof typeof KEYS | 'clear';

/** One that is absent, or cannot be taken now, does nothing. */
export type Actions = Partial<Record<ActionName, (() => void) | undefined>>;

const ACTION_BY_KEY = new Map<string, ActionName>(
  Object.entries(KEYS).flatMap(([name, [keys]]) => keys.map((key) => [key, name as ActionName] as const)),
);
const KEY_NAMES: Partial<Record<string, string>> = { ' ': 'Space', ArrowLeft: '←', ArrowRight: '→' };
const NEVER_REPEATED: readonly ActionName[] = ['play', 'keep', 'backwards', 'forwards'];

function nameOf({ key = '', ctrlKey, metaKey, shiftKey }: KeyboardEvent): string {
  const hasCtrl = ctrlKey || metaKey;
  // Some signs are typed with Shift.
  const hasShift = shiftKey && (hasCtrl || key.length > 1);
  return `${hasCtrl ? 'Ctrl+' : ''}${hasShift ? 'Shift+' : ''}${KEY_NAMES[key] ?? (key.length > 1 ? key : key.toUpperCase())}`;
}

/** Whether the control that has the focus needs this key itself. */
function isTaken({ target, key, altKey, defaultPrevented }: KeyboardEvent): boolean {
  const isIn = (selector: string): boolean => target instanceof Element && target.closest(selector) !== null;
  if (altKey || defaultPrevented || isIn('[type=text], [type=search], video[controls], dialog')) return true;
  if (key === ' ') return isIn('[type=checkbox], summary');
  return /^(Arrow|Home|End)/.test(key) && isIn('[type=range], select, textarea');
}

/** Gives keys their actions wherever the focus is. */
export function useKeys(actions: Actions): void {
  function onKey(event: KeyboardEvent): void {
    const name = ACTION_BY_KEY.get(nameOf(event));
    if (!name || !Object.hasOwn(actions, name) || isTaken(event)) return;
    // Or Space would also press the button that has the focus, which heeds its release.
    event.preventDefault();
    if (event.type === 'keydown' && !(event.repeat && NEVER_REPEATED.includes(name))) actions[name]?.();
  }
  useListener('keydown', onKey);
  useListener('keyup', onKey);
}
