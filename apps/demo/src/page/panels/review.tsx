import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { FileButton } from '../fields.js';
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
  return (
    <section class={`card review showing-${shown}`} aria-label="Review">
      <div class="tabs">
        <button type="button" aria-pressed={shown === 'cuts'} onClick={() => show('cuts')}>
          List of cuts
        </button>
        <button type="button" aria-pressed={shown === 'words'} onClick={() => show('words')}>
          Words
        </button>
      </div>
      <CutList />
      <div class="stack pane words-pane compact">
        {named ? <Words key={named.name} transcript={named.transcript} /> : <p class="hint">{HINT}</p>}
        <div>
          <FileButton label={opening} kind="Transcript file" onFile={open} />
        </div>
      </div>
    </section>
  );
}
