import type { SoundHeader } from './sound-header.js';
import { countSoundBytes, MIN_OVERRUN_BYTES, startsTrailer } from './trailer.js';

/** Takes a sound file as it arrives, and lets through a header that states no size and then only the sound. */
export class SoundGate {
  readonly #header: SoundHeader;
  #position = 0;
  #held: Buffer = Buffer.alloc(0);
  #state: 'stated' | 'overrun' | 'trailer' = 'stated';

  constructor(header: SoundHeader) {
    this.#header = header;
  }

  get hasOverrun(): boolean {
    return this.#state === 'overrun';
  }

  *add(chunk: Buffer): Generator<Buffer> {
    const { unsized, soundStart, soundEnd } = this.#header;
    const offsetOf = (position: number): number => Math.max(0, position - this.#position);
    if (this.#position === 0) yield unsized;
    yield chunk.subarray(offsetOf(soundStart), offsetOf(soundEnd));
    const rest = chunk.subarray(offsetOf(soundEnd));
    this.#position += chunk.length;
    if (this.#state === 'trailer') return;
    this.#held = Buffer.concat([this.#held, rest]);
    if (this.#state === 'stated' && this.#held.length >= MIN_OVERRUN_BYTES) {
      this.#state = startsTrailer(this.#header, this.#held, soundEnd) ? 'trailer' : 'overrun';
    }
    yield* this.#release(false);
  }

  finish(): Iterable<Buffer> {
    return this.#release(true);
  }

  *#release(isFileEnd: boolean): Generator<Buffer> {
    if (!this.hasOverrun) return;
    const count = countSoundBytes(this.#header, this.#held, isFileEnd);
    yield this.#held.subarray(0, count);
    this.#held = this.#held.subarray(count);
  }
}
