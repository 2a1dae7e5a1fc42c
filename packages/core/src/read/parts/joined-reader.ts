import { type Duplex, Readable } from 'node:stream';
import { CutError } from '@hushcut/cut';
import type { Message } from '@hushcut/ffmpeg';
import type { ProcessGroup } from '@hushcut/ffmpeg/internal';
import type { NutItem } from '@hushcut/nut';
import type { Recording } from '../../job/tracks.js';
import { Reader, type ReadingPlan } from '../reader.js';
import { damagedPart, PartReader } from './part-reader.js';
import { PartStitcher } from './part-stitcher.js';

/**
 * Reads the parts of a recording one after another, each with an ffmpeg of its own, and gives one stream of packets.
 * ffmpeg's concat demuxer would play each part's priming and padding, and cannot be told every name.
 * Damage in any part fails the pass: what came after it would be out of its place.
 */
export class JoinedReader extends Reader {
  override readonly onDamage = undefined;
  readonly #whole: Recording;
  readonly #plan: ReadingPlan;
  readonly #processes: ProcessGroup;
  readonly #warnings: Message[] = [];
  #partName = '';

  constructor(whole: Recording, plan: ReadingPlan, processes: ProcessGroup) {
    super(whole, plan, processes);
    this.#whole = whole;
    this.#plan = plan;
    this.#processes = processes;
  }

  override open(): (Readable | Duplex)[] {
    // One item may be a raw frame of many megabytes.
    const items = Readable.from(this.#items(), { highWaterMark: 1 });
    return [items, this.aligner, ...(this.unheardSound ? [this.unheardSound] : [])];
  }

  override async follow(flow: Promise<void>): Promise<void> {
    await flow.catch((error: unknown) => {
      const isDamage = error instanceof CutError && /UNTRUSTED|MISMATCH/.test(error.code);
      throw isDamage && !this.canRetry ? this.#damage(error.message) : error;
    });
  }

  override suspect(reason: string): void {
    if (this.canRetry) super.suspect(reason);
    else this.#processes.fail(this.#damage(reason));
  }

  override async findDamage(): Promise<undefined> {
    for (const message of this.#warnings) this.#whole.onMessage?.(message);
    return undefined;
  }

  #damage(reason: string): Error {
    return damagedPart(`${this.#partName}, or the end of the part before it, is damaged (${reason})`);
  }

  async *#items(): AsyncGenerator<NutItem> {
    const { parts = [] } = this.#whole;
    const stitcher = new PartStitcher(this.#whole, this.#plan, this.#processes);
    for (const [index, part] of parts.entries()) {
      this.#partName = part.source.name;
      const bridged = stitcher.bridgedTracks(part, parts[index + 1]);
      const reader = new PartReader(this.#whole, part, this.#plan, bridged, this.#processes);
      yield* stitcher.stitch(part, reader, bridged);
      this.#warnings.push(...reader.warnings);
    }
  }
}
