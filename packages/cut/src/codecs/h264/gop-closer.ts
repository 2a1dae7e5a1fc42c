import { unlessBad } from '../bits.js';
import type { GopCloser } from '../bitstream.js';
import type { NalFraming } from '../nal-framing.js';
import * as nal from './nal.js';
import { type OutputBuffer, renumber } from './output-buffer.js';
import { type TrackedPicture, track } from './references.js';
import { SliceReader } from './slice.js';

/**
 * Turns a recovery point into an IDR picture, and renumbers the pictures after it up to the next true IDR.
 * The output's reference pictures are always the source's, less those that were dropped.
 */
export class H264GopCloser implements GopCloser {
  readonly #framing: NalFraming;
  readonly #reader = new SliceReader();
  #last: TrackedPicture | undefined;
  #buffer: OutputBuffer = [];
  #orderOffset: number | undefined;
  #isOver = false;

  constructor(framing: NalFraming) {
    this.#framing = framing;
  }

  /** Whether this recovery point, given with its parameter sets, can become an IDR picture. */
  accepts(data: Buffer): boolean {
    const slices = unlessBad(() => this.#reader.read([...this.#framing.split(data)])) ?? [];
    // A CAVLC header cannot always be rewritten, and by then it would be too late to say so.
    return (
      slices.length > 0 && slices.every(({ unit, lists, pps }) => !lists[0] && nal.isReference(unit) && pps.isCabac)
    );
  }

  keep(data: Buffer): Buffer {
    const units = [...this.#framing.split(data)];
    const tracked = this.#follow(units);
    if (!tracked) return data;
    this.#orderOffset ??= -tracked.picture.order;
    const next = renumber(this.#buffer, tracked, units, this.#orderOffset);
    this.#buffer = next.buffer;
    return this.#framing.join(next.units);
  }

  drop(data: Buffer): void {
    this.#follow([...this.#framing.split(data)]);
  }

  #follow(units: readonly Buffer[]): TrackedPicture | undefined {
    this.#isOver ||= units.some((unit) => nal.nalType(unit) === nal.IDR_SLICE);
    const slices = this.#isOver ? [] : this.#reader.read(units);
    if (slices.length === 0) return undefined;
    this.#last = track(slices, this.#last);
    return this.#last;
  }
}
