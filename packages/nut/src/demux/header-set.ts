import { Startcode } from '../format/constants.js';
import type { NutHeader, NutMetadata } from '../types.js';
import type { FieldReader } from './field-reader.js';
import { readInfo } from './info.js';
import { type MainHeader, readMainHeader } from './main-header.js';
import { readStreamHeader, type StreamHeader } from './stream-header.js';

/** Gathers the main header, stream headers and info packets that open a file. */
export class HeaderSet {
  main: MainHeader | undefined;
  readonly streams: StreamHeader[] = [];
  /** By stream index, with the file's under -1. A later info packet replaces an earlier one. */
  readonly #metadata = new Map<number, NutMetadata>();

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
      const { streamIndex, chapterId, metadata } = readInfo(reader, this.streams.length);
      if (chapterId === 0) this.#metadata.set(streamIndex, metadata);
    }
  }

  toHeader(): NutHeader {
    return {
      kind: 'header',
      streams: this.streams.map(({ stream }, index) => ({ ...stream, metadata: this.#metadata.get(index) ?? {} })),
      metadata: this.#metadata.get(-1) ?? {},
    };
  }
}
