import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { FileButton, Panel } from '../fields.js';
import { useKeys } from '../keys.js';
import { useProject } from '../state/project.js';
import { Words } from '../words/words.js';
import { CutList } from './cut-list.js';

const HINT =
  'To cut by the words, drop in a transcript: the JSON of Whisper, Deepgram or AssemblyAI, or SRT or WebVTT.';

/** Beside the picture: the words, or the list of cuts. Without a picture there is room for both. */
export function Review(): JSX.Element {
  const { named, open } = useProject().transcript;
  const [shown, show] = useState<'cuts' | 'words'>('cuts');
  useEffect(() => named && show('words'), [named]);
  function search(): void {
    show('words');
    // A field that is hidden cannot take the focus.
    setTimeout(() => document.querySelector<HTMLInputElement>('[type=search]')?.select());
  }
  useKeys({ search });
  const opening = named ? 'Change the transcript…' : 'Open a transcript…';
  const tab = (name: typeof shown, label: string): JSX.Element => (
    <button type="button" class="tab text-base-content" aria-current={shown === name} onClick={() => show(name)}>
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
      </div>
      <div class={`${pane('cuts')} roomy:sound:max-w-64`}>
        <CutList />
      </div>
      <div class={pane('words')}>
        {named ? <Words key={named.name} transcript={named.transcript} /> : <p class="hint">{HINT}</p>}
        <FileButton label={opening} kind="Transcript file" look="btn-sm self-start" onFile={open} />
      </div>
    </Panel>
  );
}
