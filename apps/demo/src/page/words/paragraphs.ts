import { formatClock } from '@hushcut/progress/internal';
import { lastPassing } from '@hushcut/timeline/internal';
import type { Word } from '@hushcut/words';
import { endsSentence, startsUnspaced } from '@hushcut/words/internal';
import type { WordRange } from '../state/selection.js';

const USUAL_WORDS = 40;
const MOST_WORDS = 120;
const BREAK_SECONDS = 1.5;

/** The ways in which a word can be shown, as classes. */
export const LOOK = {
  struck: 'text-error line-through decoration-error decoration-2',
  removed: 'text-base-content/70 line-through decoration-dotted',
  corrected: 'italic font-semibold',
  found: 'bg-warning/40 text-inherit!',
  chosen: 'bg-primary/30! text-inherit!',
};

function opensParagraph(word: Word, before: Word | undefined, length: number): boolean {
  if (!before || word.speaker !== before.speaker || length >= MOST_WORDS) return true;
  return (length >= USUAL_WORDS || word.startSeconds - before.endSeconds >= BREAK_SECONDS) && endsSentence(before.text);
}

/** A transcript as elements. There are too many to render anew, so they are made once and changed one by one. */
export class Paragraphs {
  /** The index of each paragraph's first word. */
  readonly starts: number[] = [];
  readonly root = document.createElement('div');
  readonly #elements: HTMLElement[];
  #looks: readonly string[] = [];
  #spoken = -1;

  constructor(words: readonly Word[]) {
    this.#elements = words.map((word, index) => {
      if (opensParagraph(word, words[index - 1], index - (this.starts.at(-1) ?? 0))) {
        this.starts.push(index);
        const paragraph = this.root.appendChild(document.createElement('p'));
        paragraph.className = 'paragraph';
        paragraph.dataset.heading = `${formatClock(word.startSeconds)} ${word.speaker ?? ''}`;
      } else if (word.isAfterSpace || !startsUnspaced(word.text)) this.root.lastElementChild?.append(' ');
      const element = document.createElement('span');
      element.setAttribute('data-word', `${index}`);
      element.append(word.text || '·');
      this.root.lastElementChild?.append(element);
      return element;
    });
  }

  show(looks: readonly string[]): void {
    for (const [index, element] of this.#elements.entries()) {
      const look = looks[index] ?? '';
      if (look === (this.#looks[index] ?? '')) continue;
      element.className = look;
      element.role = look.startsWith(LOOK.struck) ? 'deletion' : null;
    }
    this.#looks = looks;
  }

  /** Marks the word at the playhead. False if that one is marked already. */
  speak(index: number): boolean {
    if (index === this.#spoken) return false;
    this.#elements[this.#spoken]?.removeAttribute('aria-current');
    this.#elements[index]?.setAttribute('aria-current', 'true');
    this.#spoken = index;
    return true;
  }

  /** Scrolls only the text, where `scrollIntoView` would move a narrow page too. */
  reveal(index: number): void {
    const box = this.root.parentElement;
    const scroll = (): void => {
      const word = this.#elements[index]?.getBoundingClientRect();
      if (!box || !word) return;
      const frame = box.getBoundingClientRect();
      if (word.top < frame.top || word.bottom > frame.bottom) box.scrollTop += word.top - frame.top - frame.height / 3;
    };
    scroll();
    // Paragraphs that were out of view had only a guessed height.
    requestAnimationFrame(() => requestAnimationFrame(scroll));
  }

  /** The words of which the browser has some letter selected. */
  selected(): WordRange | undefined {
    const selection = getSelection();
    const range = selection?.rangeCount && !selection.isCollapsed ? selection.getRangeAt(0) : undefined;
    if (!range || !this.root.parentElement?.contains(range.commonAncestorContainer)) return undefined;
    const sideOf = (text: Text, offset: number): number =>
      range.comparePoint(text, Math.max(0, Math.min(offset, text.length)));
    const textOf = (element: HTMLElement): Text => element.firstChild as Text;
    const from = 1 + lastPassing(this.#elements, (word) => sideOf(textOf(word), textOf(word).length - 1) < 0);
    const to = lastPassing(this.#elements, (word) => sideOf(textOf(word), 1) <= 0);
    return to >= from ? { from, to } : undefined;
  }

  deselect(): void {
    if (this.selected()) getSelection()?.removeAllRanges();
  }
}
