import { Readable } from 'node:stream';
import { isUint8Array } from 'node:util/types';
import { refuse } from '@hushcut/error';

/** A path, a URL, a whole recording in memory, or a Node or web stream of a format that needs no seeking. */
export type MediaInput = string | URL | Uint8Array | Readable | ReadableStream<Uint8Array>;

/** Streams are known by their methods, as those of other libraries and realms are of other classes. */
export function hasMethods(value: unknown, ...names: string[]): boolean {
  return names.every((name) => typeof (value as Record<string, unknown> | undefined)?.[name] === 'function');
}

export function isWebReadable(value: unknown): value is ReadableStream<Uint8Array> {
  return hasMethods(value, 'getReader');
}

export function isMediaInput(value: unknown): value is MediaInput {
  const isStream = hasMethods(value, 'on', 'pause', 'resume') || isWebReadable(value);
  return typeof value === 'string' || value instanceof URL || isUint8Array(value) || isStream;
}

/** Unlike `Readable.fromWeb`, it holds the lock only while it flows, so the owner can cancel what a job left unread. */
export function readWebStream(web: ReadableStream<Uint8Array>): Readable {
  if (web.locked) refuse('the input stream is locked.\nGive one that nothing else reads.');
  let current: ReadableStreamDefaultReader<Uint8Array> | undefined;
  const release = (): void => {
    current?.releaseLock();
    current = undefined;
  };
  const stream: Readable = new Readable({
    highWaterMark: 0,
    read(): void {
      const reader = web.getReader();
      current = reader;
      reader.read().then(
        ({ done, value }) => {
          release();
          if (done || isUint8Array(value)) stream.push(done ? null : value);
          else stream.destroy(new TypeError('it gives something other than bytes'));
        },
        (error: Error | undefined) => {
          // Letting go of the lock rejects a waiting read, and loses nothing.
          if (current !== reader) return stream.push(Buffer.alloc(0));
          release();
          return stream.destroy(error);
        },
      );
    },
  });
  return stream.on('pause', release);
}
