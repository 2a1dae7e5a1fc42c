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
  const close = (): void => dialog.current?.close();
  useKeys({ help: show });
  return (
    <>
      <ActionButton label="Show keys" name="help" act={show} />
      <dialog
        class="m-auto w-4xl rounded-box bg-base-100 p-4 backdrop:bg-black/50"
        ref={dialog}
        aria-label="Keys"
        onKeyDown={({ key }) => key === '?' && close()}
      >
        <div class="row justify-between">
          <h2 class="font-bold">Keys</h2>
          <ActionButton label="Close" act={close} />
        </div>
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
      </dialog>
    </>
  );
}
