import { pipeline } from 'node:stream/promises';
import { HushcutError } from '@hushcut/error';
import { chapterTracksOf, withIndexFirst } from '../mp4/layout.js';
import type { Child } from '../process/child.js';
import type { Extent, Feed } from './feed.js';
import { SoundGate } from './sound-gate.js';
import { MAX_HEADER_BYTES, readSoundHeader, type SoundHeader } from './sound-header.js';

const CHUNK_BYTES = 2 ** 16;

/** A whole input in memory. Any number of children can read it, each from its start. */
export class BufferFeed implements Feed {
  readonly extent: Extent;
  readonly soundBytes: 'unknown' | undefined;
  readonly chapterTracks: readonly number[];
  hasOverrun = false;
  readonly #parts: readonly Buffer[];
  readonly #header: SoundHeader | undefined;

  constructor({ buffer, byteOffset, byteLength }: Uint8Array, name: string) {
    if (byteLength === 0) throw new HushcutError('NOT_MEDIA', `${name} is empty.\nCheck what fills it.`);
    const bytes = Buffer.from(buffer, byteOffset, byteLength);
    this.#parts = withIndexFirst(bytes, name);
    this.chapterTracks = chapterTracksOf(bytes);
    this.extent = { head: Buffer.concat(this.#parts, Math.min(byteLength, MAX_HEADER_BYTES)), sizeBytes: byteLength };
    this.#header = readSoundHeader(this.extent.head);
    // ffprobe refuses some formats if they state that they hold no sound, so it is shown no size.
    this.soundBytes = this.#header && this.#header.soundEnd <= this.#header.soundStart ? 'unknown' : undefined;
  }

  preview(child: Child): Promise<void> {
    return this.#feed(child, this.soundBytes && this.#header);
  }

  replay(child: Child): Promise<void> {
    return this.#feed(child, this.#header);
  }

  async #feed({ stdin, ended }: Child, header: SoundHeader | undefined): Promise<void> {
    // A child that has seen enough closes its end. How it exits says whether that is a failure.
    await pipeline(this.#chunks(header && new SoundGate(header)), stdin).catch(() => {});
    await ended;
  }

  *#chunks(gate: SoundGate | undefined): Generator<Buffer> {
    for (const part of this.#parts) {
      for (let start = 0; start < part.length; start += CHUNK_BYTES) {
        const chunk = part.subarray(start, start + CHUNK_BYTES);
        yield* gate?.add(chunk) ?? [chunk];
      }
    }
    yield* gate?.finish() ?? [];
    this.hasOverrun ||= gate?.hasOverrun ?? false;
  }
}
