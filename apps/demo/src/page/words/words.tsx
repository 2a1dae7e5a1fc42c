import { counted } from '@hushcut/progress/internal';
import { markFillers, type Transcript } from '@hushcut/words';
import type { JSX } from 'preact';
import { useEffect, useMemo, useRef, useState } from 'preact/hooks';
import { ActionButton } from '../fields.js';
import type { Actions } from '../keys.js';
import type { Project } from '../state/project.js';
import type { WordRange } from '../state/selection.js';
import { striking } from '../state/transcript.js';
import { searcherOf } from './search.js';
import { WordText } from './text.js';

interface Props {
  project: Project;
  actions: Actions;
  transcript: Transcript;
  /** It grows when the search field is to take the focus. */
  searchCount: number;
}

function findFillers(transcript: Transcript): WordRange[] {
  return markFillers(transcript).words.flatMap(({ isCut }, index) => (isCut ? { from: index, to: index } : []));
}

function noFillers({ isByCue, language }: Transcript): string {
  if (isByCue) return 'No fillers: this transcript times only whole cues.';
  return language ? 'The transcript has no fillers.' : 'No fillers. It states no language, so “um” may be a word.';
}

/** The transcript, with its search and its buttons. Fillers are reviewed as what a search has found. */
export function Words({ project, actions, transcript, searchCount }: Props): JSX.Element {
  const { selection, playback, history, plan } = project;
  const { words } = transcript;
  const [{ query, isFillers }, setSought] = useState({ query: '', isFillers: false });
  const field = useRef<HTMLInputElement>(null);
  useEffect(() => void (searchCount && field.current?.select()), [searchCount]);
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
    history.apply(
      striking(
        history.edits,
        fillers.flatMap(({ from }) => words[from] ?? []),
      ),
    );
  }

  function onSearchKey(event: KeyboardEvent): void {
    if (event.key === 'Enter') step(event.shiftKey ? -1 : 1);
    if (event.key === 'Escape') field.current?.closest('.pane')?.querySelector<HTMLElement>('.words')?.focus();
  }

  const total = isFillers ? counted(found.length, 'filler') : `${found.length} found`;
  return (
    <>
      <div class="row">
        <ActionButton label="Strike out" name="delete" act={selection.words && actions.delete} />
        <ActionButton label="Restore" act={selection.words && actions.keep} />
        <ActionButton label="Strike out fillers" act={plan && strikeFillers} />
      </div>
      <input
        type="search"
        aria-label="Search the words"
        placeholder="Search the words"
        ref={field}
        value={query}
        onInput={(event) => setSought({ query: event.currentTarget.value, isFillers: false })}
        onKeyDown={onSearchKey}
      />
      {(query || isFillers) && (
        <div class="row">
          <span class="hint finds" role="status">
            {isFillers && found.length === 0
              ? noFillers(transcript)
              : current < 0
                ? total
                : `${current + 1} of ${total}`}
          </span>
          {found.length > 0 && <ActionButton label="Previous" act={() => step(-1)} />}
          {found.length > 0 && <ActionButton label="Next" act={() => step(1)} />}
        </div>
      )}
      <WordText project={project} words={words} found={found} />
    </>
  );
}
