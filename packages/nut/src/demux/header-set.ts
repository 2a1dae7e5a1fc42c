import { MAX_CHAPTERS, Startcode } from '../format/constants.js';
import type { NutChapter, NutHeader } from '../types.js';
import type { FieldReader } from './field-reader.js';
import { readInfo, type Tags } from './info.js';
import { type MainHeader, readMainHeader } from './main-header.js';
import { readStreamHeader, type StreamHeader } from './stream-header.js';

/** Gathers the main header, stream headers and info packets that open a file. */
export class HeaderSet {
  main: MainHeader | undefined;
  readonly streams: StreamHeader[] = [];
  /** By stream index, with the file's under -1. A later info packet replaces an earlier one. */
  readonly #tags = new Map<number, Tags>();
  readonly #chapters = new Map<string, NutChapter>();

  get complete(): boolean {
    return this.streams.length === this.main?.streamCount;
  }

  /** Whether a packet of this kind can come next in the set. */
  expects(startcode: bigint): boolean {
    if (!this.main) return startcode === Startcode.main;
    return startcode === (this.complete ? Startcode.info : Startcode.stream);
  }

  /** Reads the body of a packet that was expected. */
  add(reader: FieldReader): void {
    if (!this.main) {
      this.main = readMainHeader(reader);
    } else if (!this.complete) {
      this.streams.push(readStreamHeader(reader, this.main, this.streams.length));
    } else {
      const { streamIndex, chapter, tags } = readInfo(reader, this.main);
      if (!chapter) {
        this.#tags.set(streamIndex, tags);
        return;
      }
      if (this.#chapters.size === MAX_CHAPTERS) {
        reader.fail('NUT_TOO_LARGE', `there are over ${MAX_CHAPTERS} chapters. Write the input with fewer.`);
      }
      this.#chapters.set(`${chapter.id} ${streamIndex}`, chapter);
    }
  }

  toHeader(): NutHeader {
    const tagsOf = (index: number): Tags => this.#tags.get(index) ?? { metadata: {} };
    return {
      kind: 'header',
      streams: this.streams.map(({ stream }, index) => ({ ...stream, ...tagsOf(index) })),
      ...tagsOf(-1),
      ...(this.#chapters.size > 0 && { chapters: [...this.#chapters.values()] }),
      ...(this.main?.version === 4 && { version: 4 }),
    };
  }
}
