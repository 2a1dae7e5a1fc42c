import type { Recording, SavedEdits } from '../../api.js';
import { Revised, StaleError } from '../client.js';
import { sleep } from '../tasks.js';
import { HeldChanges } from './held.js';
import { isSameSaved, mergeSaved } from './merge.js';

const RETRY_MILLISECONDS = 2000;
const PATIENCE_MILLISECONDS = 10_000;
/** The most that a browser will still send once the page is gone. */
const KEEPALIVE_BYTES = 30_000;

export interface SaveStatus {
  /** The stored edits have come, or have failed to. */
  isLoaded: boolean;
  /** They have come. */
  isRead: boolean;
  isSaved: boolean;
  /** Why the last attempt failed. */
  error?: string;
  /** Whether the browser has a copy of what is not saved. */
  isHeld?: boolean;
}

/**
 * After a read, `merged` is the edits with what was saved elsewhere, but without what other pages could not save.
 * `wasAhead` if this page had changes of its own that were not saved.
 */
type OnChange = (merged?: SavedEdits, wasAhead?: boolean) => void;

/** Keeps a page's edits and the stored ones the same. A save names the revision that it builds on, and merges if that is old. */
export class Saver {
  edits: SavedEdits;
  status: SaveStatus = { isLoaded: false, isRead: false, isSaved: true };
  /** Once it has aborted, what fails is not tried again. */
  readonly closing = new AbortController();
  readonly #stored: Revised<SavedEdits>;
  readonly #held: HeldChanges;
  readonly #onChange: OnChange;
  /** What was stored when this page last knew. */
  #base: SavedEdits;
  /** A save that got no answer may have been made all the same. */
  #unanswered: SavedEdits | undefined;
  #mustRead = false;
  #isRunning = false;

  constructor({ id, fingerprint }: Recording, edits: SavedEdits, onChange: OnChange) {
    this.edits = edits;
    this.#base = edits;
    this.#stored = new Revised(`recordings/${id}/edits`);
    this.#held = new HeldChanges(fingerprint);
    this.#onChange = onChange;
  }

  save(edits: SavedEdits): void {
    this.edits = edits;
    this.#report();
    void this.#run();
  }

  /** Looks for what was changed elsewhere. */
  refresh(): void {
    this.#mustRead = true;
    void this.#run();
  }

  #report(change: Partial<SaveStatus> = {}, merged?: SavedEdits, wasAhead?: boolean): void {
    const isSaved = isSameSaved(this.edits, this.#base) && isSameSaved(this.edits, this.#unanswered ?? this.#base);
    if (isSaved) this.#held.release();
    const isHeld = !isSaved && this.#held.hold({ base: this.#base, edits: this.edits });
    this.status = { ...this.status, ...change, isSaved, isHeld };
    this.#onChange(merged, wasAhead);
  }

  async #run(): Promise<void> {
    if (this.#isRunning) return;
    this.#isRunning = true;
    while (this.#mustRead || !this.status.isSaved) {
      try {
        await (this.#mustRead ? this.#read() : this.#write());
      } catch (error) {
        this.#mustRead = true;
        if (error instanceof StaleError) continue;
        this.#report({ isLoaded: true, error: (error as Error).message });
        await sleep(RETRY_MILLISECONDS, this.closing.signal);
      }
    }
    this.#isRunning = false;
  }

  async #read(): Promise<void> {
    this.#mustRead = false;
    const stored = await this.#stored.request({ signal: AbortSignal.timeout(PATIENCE_MILLISECONDS) });
    const base = this.#unanswered && isSameSaved(stored, this.#unanswered) ? stored : this.#base;
    const before = this.edits;
    // A file that was moved away takes no edits with it.
    const merged = this.#stored.revision ? mergeSaved(base, before, stored) : before;
    const recovered = this.#held.takeOthers().reduce((sum, held) => mergeSaved(held.base, held.edits, sum), merged);
    this.edits = recovered;
    this.#base = stored;
    this.#unanswered = undefined;
    const error = isSameSaved(recovered, stored) ? undefined : this.status.error;
    this.#report({ isLoaded: true, isRead: true, error }, merged, !isSameSaved(before, base));
  }

  async #write(): Promise<void> {
    const { edits } = this;
    const body = JSON.stringify(edits);
    this.#unanswered = edits;
    await this.#stored.request({
      method: 'PUT',
      body,
      signal: AbortSignal.timeout(PATIENCE_MILLISECONDS),
      keepalive: body.length < KEEPALIVE_BYTES,
    });
    this.#base = edits;
    this.#unanswered = undefined;
    this.#report({ error: undefined });
  }
}
