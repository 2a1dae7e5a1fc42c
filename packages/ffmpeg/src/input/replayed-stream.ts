import type { Readable, Writable } from 'node:stream';
import { HushcutError } from '@hushcut/error';
import { hasIndexAtEnd } from '../mp4/layout.js';
import type { Child } from '../process/child.js';
import type { Extent, Feed } from './feed.js';
import { SoundGate } from './sound-gate.js';
import { MAX_HEADER_BYTES, readSoundHeader } from './sound-header.js';

const MAX_PREVIEW_BYTES = 128 * 2 ** 20;

/** A stream that can be read once, whose beginning goes to ffprobe and then again to ffmpeg. */
export class ReplayedStream implements Feed {
  soundBytes: 'unknown' | undefined;
  readonly #stream: Readable;
  readonly #name: string;
  readonly #head: Buffer[] = [];
  readonly #failed: Promise<never>;
  #fail: (error: HushcutError) => void = () => {};
  #gate: SoundGate | undefined;
  /** What ffprobe was shown, as far as a header can reach. */
  #start = Buffer.alloc(0);
  #sizeBytes = 0;

  constructor(stream: Readable, name: string) {
    this.#stream = stream;
    this.#name = name;
    this.#failed = new Promise((_, reject) => {
      this.#fail = reject;
    });
    this.#failed.catch(() => {});
    const fail = (cause?: Error): void => {
      const message = `cannot read ${name}: ${cause?.message ?? 'it closed before its end'}.\nCheck what feeds it.`;
      this.#fail(new HushcutError('INPUT_UNREADABLE', message, { cause }));
    };
    // Listens from now on, as the stream may fail between the two readings.
    stream.on('error', fail);
    stream.once('close', () => stream.readableEnded || fail());
    if (stream.destroyed && !stream.readableEnded) fail();
  }

  /** How much has been read so far. */
  get extent(): Extent {
    return { head: this.#start, sizeBytes: this.#sizeBytes };
  }

  get hasOverrun(): boolean {
    return this.#gate?.hasOverrun ?? false;
  }

  /** Feeds the child until it exits, keeping what it was given. */
  async preview(child: Child): Promise<void> {
    for (const chunk of this.#head) child.stdin.write(chunk);
    await this.#feed(child, (chunk) => {
      this.#head.push(chunk);
      if (this.#start.length < MAX_HEADER_BYTES)
        this.#start = Buffer.concat([this.#start, chunk.subarray(0, MAX_HEADER_BYTES)]);
      if (!hasIndexAtEnd(this.#start)) return this.#sizeBytes <= MAX_PREVIEW_BYTES;
      this.#fail(this.#needsSeeking());
      return false;
    });
    if (this.#sizeBytes === 0 && this.#stream.readableEnded) {
      throw new HushcutError('NOT_MEDIA', `${this.#name} is empty.\nCheck the command that feeds it.`);
    }
  }

  /** Feeds the child the whole stream. Resolves when the child has exited, and rejects if the stream fails. */
  replay(child: Child): Promise<void> {
    const header = readSoundHeader(this.#start);
    this.#gate = header && new SoundGate(header);
    for (const chunk of this.#head.splice(0)) this.#write(child.stdin, chunk);
    return this.#feed(child, () => true);
  }

  /** ffprobe refuses some formats if they state that they hold no sound. */
  #hideZeroSize(firstChunk: Buffer): void {
    const header = readSoundHeader(firstChunk);
    if (!header || header.soundEnd > header.soundStart) return;
    this.#gate = new SoundGate(header);
    this.soundBytes = 'unknown';
  }

  #write(stdin: Writable, chunk: Buffer): void {
    for (const part of this.#gate?.add(chunk) ?? [chunk]) if (part.length > 0) stdin.write(part);
  }

  /** Unlike `pipe`, this takes nothing more from the stream once the child has closed its end. */
  async #feed({ stdin, ended }: Child, wantsMore: (chunk: Buffer) => boolean): Promise<void> {
    const stream = this.#stream;
    const end = (): void => {
      for (const part of this.#gate?.finish() ?? []) stdin.write(part);
      stdin.end();
    };
    const pass = (chunk: Buffer): void => {
      if (this.#sizeBytes === 0) this.#hideZeroSize(chunk);
      this.#sizeBytes += chunk.length;
      this.#write(stdin, chunk);
      if (stdin.writableNeedDrain || !stdin.writable) stream.pause();
      if (wantsMore(chunk)) return;
      stream.pause();
      end();
    };
    const resume = (): unknown => stream.resume();
    // A child that has seen enough closes its end. How it exits says whether that is a failure.
    stdin.on('error', () => {}).on('drain', resume);
    if (stream.readableEnded) end();
    stream.on('data', pass).on('end', end).resume();
    try {
      await Promise.race([ended, this.#failed]);
    } finally {
      stdin.off('drain', resume);
      stream.pause().off('data', pass).off('end', end);
    }
  }

  #needsSeeking(): HushcutError {
    return new HushcutError(
      'INPUT_NEEDS_SEEKING',
      `${this.#name} carries an MP4 with its index at the end, which needs seeking and cannot be read from a pipe.\n` +
        'Give the file by name, or pipe Matroska, MPEG-TS, NUT or fragmented MP4.',
    );
  }
}
