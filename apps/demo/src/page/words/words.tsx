import { counted } from '@hushcut/progress/internal';
import { markFillers, type Transcript } from '@hushcut/words';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import { ActionButton } from '../fields.js';
import { actionsOf } from '../state/actions.js';
import { useProject } from '../state/project.js';
import type { WordRange } from '../state/selection.js';
import { striking } from '../state/transcript.js';
import { searcherOf } from './search.js';
import { WordText } from './text.js';

function findFillers(transcript: Transcript): WordRange[] {
  return markFillers(transcript).words.flatMap(({ isCut }, index) => (isCut ? { from: index, to: index } : []));
}

function noFillers({ isByCue, language }: Transcript): string {
  if (isByCue) return 'No fillers: this transcript times only whole cues.';
  return language ? 'The transcript has no fillers.' : 'No fillers. It states no language, so “um” may be a word.';
}

/** The transcript, with its search and its buttons. Fillers are reviewed as what a search has found. */
export function Words({ transcript }: { transcript: Transcript }): JSX.Element {
  const project = useProject();
  const actions = actionsOf(project);
  const { selection, playback, history, plan } = project;
  const { words } = transcript;
  const [{ query, isFillers }, setSought] = useState({ query: '', isFillers: false });
  const search = useMemo(() => searcherOf(words), [words]);
  const fillers = useMemo(() => findFillers(transcript), [transcript]);
  const found = useMemo(() => (isFillers ? fillers : search(query)), [search, query, isFillers, fillers]);
  const at = selection.words?.from ?? -1;
  const current = found.findIndex(({ from }) => from === at);

  function step(direction: 1 | -1): void {
    const next =
      direction > 0
        ? (found.find(({ from }) => from > at) ?? found[0])
        : (found.findLast(({ from }) => from < at) ?? found.at(-1));
    if (!next) return;
    selection.select({ words: next });
    playback.seek(words[next.from]?.startSeconds ?? 0);
  }

  function strikeFillers(): void {
    setSought({ query: '', isFillers: true });
    const filling = fillers.flatMap(({ from }) => words[from] ?? []);
    history.apply(striking(history.edits, filling));
  }

  function onSearchKey(event: KeyboardEvent): void {
    if (event.key === 'Enter') step(event.shiftKey ? -1 : 1);
    if (event.key === 'Escape') document.querySelector<HTMLElement>('[role=textbox]')?.focus();
  }

  const total = isFillers ? counted(found.length, 'filler') : `${found.length} found`;
  const place = current < 0 ? total : `${current + 1} of ${total}`;
  return (
    <>
      <div class="row gap-0.5">
        <ActionButton label="Strike out" name="delete" look="btn-sm" act={selection.words && actions.delete} />
        <ActionButton label="Restore" look="btn-sm" act={selection.words && actions.keep} />
        <ActionButton label="Strike out fillers" look="btn-sm" act={plan && strikeFillers} />
      </div>
      <input
        type="search"
        class="input w-full flex-none"
        aria-label="Search the words"
        placeholder="Search the words"
        value={query}
        onInput={(event) => setSought({ query: event.currentTarget.value, isFillers: false })}
        onKeyDown={onSearchKey}
      />
      {(query || isFillers) && (
        <div class="row">
          <span class="finds hint flex-1" role="status">
            {isFillers && found.length === 0 ? noFillers(transcript) : place}
          </span>
          {found.length > 0 && <ActionButton label="Previous" look="btn-sm" act={() => step(-1)} />}
          {found.length > 0 && <ActionButton label="Next" look="btn-sm" act={() => step(1)} />}
        </div>
      )}
      <WordText words={words} found={found} />
    </>
  );
}
