import { useLayoutEffect, useMemo, useState } from 'preact/hooks';
import type { Edits, Recording } from '../../api.js';
import { useListener } from '../tasks.js';
import { isSameEdits, NO_EDITS } from './edits.js';
import { mergeEdits } from './merge.js';
import { Saver } from './saving.js';
import { rebased, type Steps, withStep } from './steps.js';
import { readStored, writeStored } from './stored.js';

const RECOVERED = 'Edits that could not be saved last time are back, beside the saved ones. Undo takes them out.';
const MERGED = 'Other edits were saved meanwhile, and are here beside yours. A stretch that either keeps is kept.';

/** This tab's steps, and the saver that follows them. */
class Session {
  readonly saver: Saver;
  past: Steps;
  /** Where the edits came from, if not all were made here. */
  note: string | undefined;
  readonly #key: string;

  constructor(recording: Recording, onChange: () => void) {
    this.#key = `edits:${recording.id}`;
    this.past = readStored('sessionStorage', this.#key) ?? { steps: [NO_EDITS], at: 0 };
    this.saver = new Saver(recording, this.edits, (merged, wasAhead) => {
      if (merged) this.#receive(merged, this.saver.edits, wasAhead);
      onChange();
    });
  }

  get edits(): Edits {
    return this.past.steps[this.past.at] ?? NO_EDITS;
  }

  go(past: Steps, flagged = this.saver.edits.flagged): void {
    if (past.steps[past.at] !== this.edits) this.note = undefined;
    this.#remember(past);
    this.saver.save({ ...this.edits, flagged });
  }

  #remember(past: Steps): void {
    this.past = past;
    // Steps that are out of date would be taken for edits after a reload.
    if (!writeStored('sessionStorage', this.#key, past)) writeStored('sessionStorage', this.#key, undefined);
  }

  #receive(merged: Edits, recovered: Edits, wasAhead?: boolean): void {
    if (isSameEdits(this.edits, recovered)) return;
    if (!isSameEdits(merged, recovered)) this.note = RECOVERED;
    else if (wasAhead) this.note = MERGED;
    this.#remember(withStep(rebased(this.past, merged), recovered));
  }
}

/** The edits of one recording, which the server stores, and this tab's steps to undo. */
export function useEditHistory(recording: Recording) {
  const [, redraw] = useState({});
  const session = useMemo(() => new Session(recording, () => redraw({})), [recording]);
  const { saver, edits, past, note } = session;
  useLayoutEffect(() => {
    saver.refresh();
    return () => saver.closing.abort();
  }, [saver]);
  useListener('focus', () => saver.refresh());
  useListener('beforeunload', (event) => saver.status.isSaved || saver.status.isHeld || event.preventDefault());

  /** Absent when there is no step to take. */
  function stepBy(direction: 1 | -1): (() => void) | undefined {
    if (!past.steps[past.at + direction]) return undefined;
    return () => {
      const { steps, at } = session.past;
      if (steps[at + direction]) session.go({ steps, at: at + direction });
    };
  }

  // Edits from elsewhere may have come since those that the caller changed.
  const apply = (next: Edits, flagged?: Edits): void =>
    session.go(withStep(session.past, mergeEdits(edits, next, session.edits)), flagged);
  return { edits, flagged: saver.edits.flagged, status: saver.status, note, apply, undo: stepBy(-1), redo: stepBy(1) };
}
