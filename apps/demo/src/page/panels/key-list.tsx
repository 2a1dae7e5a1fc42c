import type { JSX } from 'preact';
import { useRef } from 'preact/hooks';
import { ActionButton } from '../fields.js';
import { KEYS, useKeys } from '../keys.js';

/** What is done on one part of the page only. */
const LOCAL = [
  [['Wheel'], 'Scroll the timeline; with Ctrl, zoom'],
  [['Tab', '←', '→'], 'Reach an edge of the selected cut, and move it'],
  [['↑', '↓', 'Enter'], 'In the list of cuts: go to one, and hear it'],
  [['←', '→', '↑', '↓'], 'In the words: go by word or paragraph; with Shift, select'],
] as const;

/** A button, and the list that it opens. */
export function KeyList(): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const show = (): void => dialog.current?.showModal();
  useKeys({ help: show });
  return (
    <>
      <ActionButton label="Show keys" name="help" act={show} />
      <dialog ref={dialog} aria-label="Keys" onKeyDown={({ key }) => key === '?' && dialog.current?.close()}>
        <form method="dialog" class="row apart">
          <h2>Keys</h2>
          <button type="submit">Close</button>
        </form>
        <dl>
          {[...Object.values(KEYS), ...LOCAL].map(([keys, what]) => (
            <div key={what}>
              <dt class="row">
                {keys.map((key) => (
                  <kbd key={key}>{key}</kbd>
                ))}
              </dt>
              <dd>{what}</dd>
            </div>
          ))}
        </dl>
      </dialog>
    </>
  );
}
