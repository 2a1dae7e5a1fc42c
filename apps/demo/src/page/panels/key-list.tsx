import type { JSX } from 'preact';
import { DialogButton } from '../fields.js';
import { KEYS } from '../keys.js';

/** What is done on one part of the page only. */
const LOCAL = [
  [['Wheel'], 'Scroll the timeline; with Ctrl, zoom'],
  [['↑', '↓', 'Enter'], 'In the list of cuts: go to one, and hear it'],
  [['←', '→', '↑', '↓'], 'In the words: go by word or paragraph; with Shift, select'],
] as const;

/** A button, and the list that it opens. */
export function KeyList(): JSX.Element {
  return (
    <DialogButton label="Show keys" name="help" title="Keys">
      <dl class="columns-xs">
        {[...Object.values(KEYS), ...LOCAL].map(([keys, what]) => (
          <div class="flex break-inside-avoid items-start py-1" key={what}>
            <dt class="row w-36 flex-none">
              {keys.map((key) => (
                <kbd class="kbd kbd-sm" key={key}>
                  {key}
                </kbd>
              ))}
            </dt>
            <dd>{what}</dd>
          </div>
        ))}
      </dl>
    </DialogButton>
  );
}
