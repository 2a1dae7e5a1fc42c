import { formatClock } from '@hushcut/progress/internal';
import { lastPassing } from '@hushcut/timeline/internal';
import type { Word } from '@hushcut/words';
import type { JSX } from 'preact';
import { useLayoutEffect, useMemo, useRef, useState } from 'preact/hooks';
import { Choice } from '../fields.js';
import { formatLength } from '../format.js';
import { goTo } from '../state/actions.js';
import { lengthOf, type Mark } from '../state/edits.js';
import { useProject } from '../state/project.js';

const ROW_PIXELS = 30;
/** An hour has thousands of cuts, so only about a tall window's worth is drawn. */
const DRAWN_ROWS = 70;
const MOST_QUOTED_WORDS = 8;

const ORDERS = [
  [0, 'By time'],
  [-1, 'Longest first'],
  [1, 'Shortest first'],
] as const;
const STEPS = { ArrowUp: -1, ArrowDown: 1, PageUp: -10, PageDown: 10, Home: -Infinity, End: Infinity };

const pixels = (rowCount: number): string => `${rowCount * ROW_PIXELS}px`;

function describe({ start, end, isKept, speed }: Mark, words: readonly Word[]): string {
  if (isKept || speed) return isKept ? 'kept' : `${speed}× as fast`;
  const upTo = (seconds: number): number =>
    1 + lastPassing(words, (word) => word.startSeconds + word.endSeconds < 2 * seconds);
  const inside = words.slice(upTo(start), upTo(end)).slice(0, MOST_QUOTED_WORDS);
  return inside.length > 0 ? `“${inside.map(({ text }) => text).join(' ')}”` : 'cut';
}

export function CutList(): JSX.Element {
  const project = useProject();
  const { marks, words, selection, playback, plan } = project;
  const [order, setOrder] = useState<number>(0);
  const [topRow, setTopRow] = useState(0);
  const list = useRef<HTMLDivElement>(null);
  const sorted = useMemo(() => marks.toSorted((a, b) => order * (lengthOf(a) - lengthOf(b))), [marks, order]);
  const current = selection.mark ? sorted.indexOf(selection.mark) : -1;
  const first = Math.max(0, Math.min(topRow, sorted.length - DRAWN_ROWS));

  useLayoutEffect(() => {
    const box = list.current;
    if (!box || current < 0) return;
    const lowest = (current + 1) * ROW_PIXELS - box.clientHeight;
    box.scrollTop = Math.min(current * ROW_PIXELS, Math.max(lowest, box.scrollTop));
  }, [current]);

  function sort(next: number): void {
    setOrder(next);
    selection.select({});
    list.current?.scrollTo(0, 0);
  }

  function onKeyDown(event: KeyboardEvent): void {
    const step = STEPS[event.key as keyof typeof STEPS];
    if (step) goTo(project, sorted[Math.max(0, Math.min(sorted.length - 1, current + step))]);
    else if (event.key === 'Enter' && selection.mark) playback.playAcross(selection.mark);
    else return;
    event.preventDefault();
  }

  const hint = plan ? 'Nothing is cut.' : 'The cuts are listed here once they are found.';
  if (sorted.length === 0) return <p class="hint">{hint}</p>;
  return (
    <>
      <Choice label="Sort the cuts" value={order} options={ORDERS} onChange={sort} />
      <div
        class="flex-1 cursor-pointer overflow-y-auto whitespace-nowrap [overflow-anchor:none]"
        role="listbox"
        aria-label="Cuts"
        aria-activedescendant={current >= first && current < first + DRAWN_ROWS ? `cut-${current}` : undefined}
        tabIndex={0}
        ref={list}
        onScroll={({ currentTarget }) => setTopRow(Math.floor(currentTarget.scrollTop / ROW_PIXELS))}
        onKeyDown={onKeyDown}
      >
        <div style={{ height: pixels(sorted.length), paddingTop: pixels(first), lineHeight: pixels(1) }}>
          {sorted.slice(first, first + DRAWN_ROWS).map((mark, offset) => (
            // biome-ignore lint/a11y/useKeyWithClickEvents lint/a11y/useFocusableInteractive: the list has the focus and the keys
            <div
              key={offset}
              id={`cut-${first + offset}`}
              role="option"
              class="flex hover:bg-base-300 aria-selected:bg-primary/25"
              aria-selected={first + offset === current}
              aria-posinset={first + offset + 1}
              aria-setsize={sorted.length}
              onClick={() => goTo(project, mark)}
            >
              <span class={`w-21 border-l-3 pl-2 ${mark.isKept ? 'border-primary' : 'border-error'}`}>
                {formatClock(mark.start, 1)}
              </span>{' '}
              <b class="w-15">{formatLength(lengthOf(mark))}</b>{' '}
              <span class="flex-1 truncate">{describe(mark, words)}</span>
            </div>
          ))}
        </div>
      </div>
    </>
  );
}
