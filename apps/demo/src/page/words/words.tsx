import { counted } from '@hushcut/progress/internal';
import type { Transcript, Word } from '@hushcut/words';
import type { JSX } from 'preact';
import { useMemo, useState } from 'preact/hooks';
import type { Marking } from '../../api.js';
import { ActionButton, Entry, focusOn } from '../fields.js';
import { useKeys } from '../keys.js';
import { actionsOf } from '../state/actions.js';
import { useProject } from '../state/project.js';
import { correcting, findMarked, striking, wordsIn } from '../state/transcript.js';
import { searcherOf } from './search.js';
import { WordText } from './text.js';
import { ALL_MARKS } from './transcribing.js';

const focusText = (): void => document.querySelector<HTMLElement>('[role=textbox]')?.focus();

function noFillers({ isByCue, language }: Transcript): string {
  if (isByCue) return 'No fillers: this transcript times only whole cues.';
  return language ? 'The transcript has no fillers.' : 'No fillers. It states no language, so “um” may be a word.';
}

function describeFinds(count: number, transcript: Transcript, marking?: Marking): string {
  if (!marking) return `${count} found`;
  if (!marking.retakes) return count > 0 ? counted(count, 'filler') : noFillers(transcript);
  return marking.fillers || marking.filler ? `${count} to review` : counted(count, 'retake');
}

/** The transcript, with its search and its buttons. Fillers and retakes are reviewed as what a search has found. */
export function Words({ transcript, onShow }: { transcript: Transcript; onShow(): void }): JSX.Element {
  const project = useProject();
  const actions = actionsOf(project);
  const { recording, selection, playback, history, plan } = project;
  const { words } = transcript;
  const [{ query = '', marking }, setSought] = useState<{ query?: string; marking?: Marking }>({
    marking: recording.start?.marking ?? (transcript.isOwn ? ALL_MARKS : undefined),
  });
  const [isCorrecting, setCorrecting] = useState(false);
  const search = useMemo(() => searcherOf(words), [words]);
  const found = useMemo(() => (marking ? findMarked(transcript, marking) : search(query)), [search, query, marking]);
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

  function strike(wanted: Marking): void {
    setSought({ marking: wanted });
    history.apply(striking(history.edits, wordsIn(project.words, findMarked(transcript, wanted))));
  }

  function beginCorrection(): void {
    onShow();
    setCorrecting(true);
    focusOn('.correction input');
  }
  const correct = plan && selection.words && beginCorrection;
  useKeys({ correct });
  const first = project.words.indexOf(selection.said[0] as Word);
  const chosen = words
    .slice(first, first + selection.said.length)
    .flatMap(({ text }) => text || [])
    .join(' ');

  function endCorrection(text: string): void {
    if (text !== chosen) history.apply(correcting(history.edits, selection.said, text));
    setCorrecting(false);
    focusText();
  }

  function onSearchKey(event: KeyboardEvent): void {
    if (event.key === 'Enter') step(event.shiftKey ? -1 : 1);
    if (event.key === 'Escape') focusText();
  }

  const total = describeFinds(found.length, transcript, marking);
  const place = current < 0 ? total : `${current + 1} of ${total}`;
  return (
    <>
      <div class="row gap-0.5">
        <ActionButton label="Strike out" name="delete" look="btn-sm" act={selection.words && actions.delete} />
        <ActionButton label="Restore" look="btn-sm" act={selection.words && actions.keep} />
        <ActionButton label="Hear uncut" name="hearUncut" look="btn-sm" act={actions.hearUncut} />
        <ActionButton label="Correct" name="correct" look="btn-sm" act={correct} />
        <ActionButton label="Strike out fillers" look="btn-sm" act={plan && (() => strike({ fillers: true }))} />
        <ActionButton label="Strike out retakes" look="btn-sm" act={plan && (() => strike({ retakes: true }))} />
      </div>
      {isCorrecting && (
        <div class="correction">
          <Entry label="In the captions" value={chosen} onChange={endCorrection} />
        </div>
      )}
      <input
        type="search"
        class={isCorrecting ? 'hidden' : 'input w-full flex-none'}
        aria-label="Search the words"
        placeholder="Search the words"
        value={query}
        onInput={(event) => setSought({ query: event.currentTarget.value })}
        onKeyDown={onSearchKey}
      />
      {(query || marking) && (
        <div class="row">
          <span class="finds hint flex-1" role="status">
            {place}
          </span>
          {found.length > 0 && <ActionButton label="Previous" look="btn-sm" act={() => step(-1)} />}
          {found.length > 0 && <ActionButton label="Next" look="btn-sm" act={() => step(1)} />}
        </div>
      )}
      <WordText words={words} found={found} />
    </>
  );
}
