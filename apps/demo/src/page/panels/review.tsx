import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { ActionButton, FileButton, focusOn, Panel } from '../fields.js';
import { useKeys } from '../keys.js';
import { useProject } from '../state/project.js';
import { Transcribing } from '../words/transcribing.js';
import { Words } from '../words/words.js';
import { Chapters } from './chapters.js';
import { CutList } from './cut-list.js';

const REMOVING = 'Remove the transcript? The words that you struck out are then not cut, until you open it again.';

/** Beside the picture: the list of cuts, the words or the chapters. Without a picture there is room for all. */
export function Review(): JSX.Element {
  const { transcript, corrected } = useProject();
  const { named, open } = transcript;
  const [shown, show] = useState<'cuts' | 'words' | 'chapters'>('cuts');
  const showWords = (): void => show('words');
  useEffect(() => named && showWords(), [named]);
  function search(): void {
    showWords();
    focusOn('[type=search]');
  }
  const remove = (): unknown => confirm(REMOVING) && transcript.remove();
  useKeys({ search });
  const opening = named ? 'Change the transcript…' : 'Open a transcript…';
  const tab = (name: typeof shown, label: string): JSX.Element => (
    <button type="button" class="tab px-2.5 text-base-content" aria-current={shown === name} onClick={() => show(name)}>
      {label}
    </button>
  );
  const pane = (name: typeof shown): string =>
    `column min-h-0 flex-1 ${shown === name ? '' : 'hidden roomy:sound:flex'}`;
  return (
    <Panel name="Review" class="roomy:sound:flex-row roomy:sound:gap-4">
      <div class="tabs tabs-border roomy:sound:hidden">
        {tab('cuts', 'List of cuts')}
        {tab('words', 'Words')}
        {tab('chapters', 'Chapters')}
      </div>
      <div class={`${pane('cuts')} roomy:sound:max-w-64`}>
        <CutList />
      </div>
      <div class={pane('words')}>
        <Transcribing onShow={showWords} />
        {corrected && <Words key={named?.name} transcript={corrected} onShow={showWords} />}
        <div class="row gap-0.5">
          <FileButton label={opening} kind="Transcript file" look="btn-sm" onFile={open} />
          {named && <ActionButton label="Remove it" look="btn-sm" act={remove} />}
        </div>
      </div>
      <div class={`${pane('chapters')} roomy:sound:max-w-64`}>
        <Chapters onShow={() => show('chapters')} />
      </div>
    </Panel>
  );
}
