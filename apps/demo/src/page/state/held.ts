import type { Edits, SavedEdits } from '../../api.js';
import { NO_EDITS } from './edits.js';
import { readStored, storedKeys, writeStored } from './stored.js';

/** A change that is not saved yet. */
export interface Change {
  base: SavedEdits;
  edits: SavedEdits;
}

/** The browser's copies of unsaved changes to one recording. Each page has its own, and any page may save them. */
export class HeldChanges {
  readonly #prefix: string;
  readonly #key: string;
  #last: Change | undefined;
  /** How far another page has taken this one's change. It must not come back if it is undone there. */
  #taken: SavedEdits | undefined;

  constructor(fingerprint: string) {
    this.#prefix = `unsaved:${fingerprint}`;
    this.#key = `${this.#prefix}:${Date.now()}:${crypto.randomUUID()}`;
  }

  /** False where the browser has no room. */
  hold({ base, edits }: Change): boolean {
    if (base !== this.#last?.base) this.#taken = undefined;
    else if (!readStored('localStorage', this.#key)) this.#taken = this.#last.edits;
    const isHeld = writeStored('localStorage', this.#key, { base: this.#taken ?? base, edits });
    this.#last = isHeld ? { base, edits } : undefined;
    return isHeld;
  }

  release(): void {
    this.#last = undefined;
    writeStored('localStorage', this.#key, undefined);
  }

  /** Removes those of other pages, and gives them, the oldest first. */
  takeOthers(): Change[] {
    return storedKeys('localStorage', this.#prefix).flatMap((key) => {
      const held = key !== this.#key && readStored<Change | Edits>('localStorage', key);
      if (!held) return [];
      writeStored('localStorage', key, undefined);
      // Earlier releases held no base, so theirs can only add.
      return 'base' in held ? held : { base: NO_EDITS, edits: held };
    });
  }
}
