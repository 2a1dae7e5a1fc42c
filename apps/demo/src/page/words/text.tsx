import { lastPassing } from '@hushcut/timeline/internal';
import type { Word } from '@hushcut/words';
import type { JSX } from 'preact';
import { useEffect, useLayoutEffect, useMemo, useRef } from 'preact/hooks';
import { SEEK_SLACK_SECONDS, useHandsOff, usePlayhead } from '../state/playback.js';
import { type Project, useProject } from '../state/project.js';
import type { WordRange } from '../state/selection.js';
import { useTask } from '../tasks.js';
import { LOOK, Paragraphs } from './paragraphs.js';

function looksOf({ words, corrected, plan, selection }: Project, found: readonly WordRange[]): string[] {
  const pauses = plan?.pauses ?? [];
  let at = 0;
  const looks = words.map(({ isCut, fate, startSeconds, endSeconds }) => {
    while ((pauses[at]?.end ?? Infinity) < startSeconds) at++;
    const { start = Infinity, end = 0, speed } = pauses[at] ?? {};
    const middle = (startSeconds + endSeconds) / 2;
    if (isCut) return LOOK.struck;
    return fate !== 'mistimed' && speed === 0 && start <= middle && middle < end ? LOOK.removed : '';
  });
  for (const [index, { text }] of words.entries())
    if (text !== corrected?.words[index]?.text) looks[index] += ` ${LOOK.corrected}`;
  const add = ({ from, to }: WordRange, look: string): void => {
    for (let index = Math.min(from, to); index <= Math.max(from, to); index++) looks[index] += ` ${look}`;
  };
  for (const range of found) add(range, LOOK.found);
  if (selection.words) add(selection.words, LOOK.chosen);
  return looks;
}

/** The transcript, as it was read: it follows playback, and is selected with a pointer or the arrows. */
export function WordText({ words, found }: { words: readonly Word[]; found: readonly WordRange[] }): JSX.Element {
  const project = useProject();
  const { selection, playback } = project;
  const box = useRef<HTMLDivElement>(null);
  const { touch, mayFollow } = useHandsOff(playback);
  const text = useMemo(() => new Paragraphs(words), [words]);
  useLayoutEffect(() => box.current?.replaceChildren(text.root), [text]);
  useTask(() => text.show(looksOf(project, found)), [text, project.words, project.plan, selection.words, found]);

  const wordAt = (seconds: number): number =>
    lastPassing(words, (word) => word.startSeconds <= seconds + SEEK_SLACK_SECONDS);
  function follow(seconds: number): void {
    const index = wordAt(seconds);
    if (text.speak(index) && mayFollow()) text.reveal(index);
  }
  usePlayhead(playback, follow, [text]);

  // The browser's selection only feeds ours, and gives way to any other.
  function takeSelection(): void {
    const range = text.selected();
    if (range) selection.select({ words: range });
  }
  useTask((signal) => document.addEventListener('selectionchange', takeSelection, { signal }), [text]);
  useLayoutEffect(() => {
    const { words: ours } = selection;
    if (ours && JSON.stringify(ours) === JSON.stringify(text.selected())) return;
    text.deselect();
    if (ours) text.reveal(ours.to);
  }, [selection.words]);
  useLayoutEffect(() => text.deselect(), [project.history.edits]);
  useEffect(() => found[0] && text.reveal(found[0].from), [found]);

  function goTo(index: number, isExtending: boolean): void {
    const to = Math.max(0, Math.min(words.length - 1, index));
    const from = isExtending ? (selection.words?.from ?? Math.max(0, wordAt(playback.now()))) : to;
    text.deselect();
    selection.select({ words: { from, to } });
    if (!isExtending) playback.seek((words[to] as Word).startSeconds);
  }

  function onClick({ target, shiftKey }: MouseEvent): void {
    const index = (target as HTMLElement).dataset.word;
    if (index !== undefined && (shiftKey || !text.selected())) goTo(Number(index), shiftKey);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const at = selection.words?.to ?? Math.max(0, wordAt(playback.now()));
    // The first arrow selects the word at the playhead.
    const step = selection.words ? 1 : 0;
    const wanted = {
      ArrowLeft: at - step,
      ArrowRight: at + step,
      ArrowUp: text.starts.findLast((start) => start < at) ?? 0,
      ArrowDown: text.starts.find((start) => start > at) ?? Infinity,
      Home: 0,
      End: Infinity,
    }[event.key];
    if (wanted === undefined) return;
    event.preventDefault();
    goTo(wanted, event.shiftKey);
  }

  return (
    // biome-ignore lint/a11y/useSemanticElements: a textarea cannot strike words out
    <div
      class="flex-1 cursor-pointer overflow-y-auto leading-normal selection:bg-primary/30"
      role="textbox"
      aria-label="Transcript"
      aria-readonly
      aria-multiline
      tabIndex={0}
      ref={box}
      onClick={onClick}
      onKeyDown={onKeyDown}
      onPointerDown={touch}
      onWheel={touch}
      // Or the browser would extend a selection of its own.
      onMouseDown={(event) => event.shiftKey && event.preventDefault()}
    />
  );
}
