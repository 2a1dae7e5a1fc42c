import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { refuse } from '@hushcut/decide/internal';
import { HushcutError } from '@hushcut/ffmpeg';
import { type Container, hasMethods, isBrokenPipe, RAW_NUT } from '@hushcut/ffmpeg/internal';

export function outputClosed(cause: unknown): HushcutError {
  return new HushcutError('OUTPUT_CLOSED', 'the output was closed before its end.', { cause });
}

/** An output stream's error in the user's terms. */
export function explainOutputError(error: unknown): Error {
  return error instanceof Error && !isBrokenPipe(error) ? error : outputClosed(error);
}

/** Unlike `Writable.fromWeb`, it only lets go of the lock when it is destroyed without an error. */
function writeWebStream(web: WritableStream<Uint8Array>): Writable {
  if (web.locked) refuse('the output stream is locked.\nGive one that nothing else writes to.');
  const writer = web.getWriter();
  const settle = (step: Promise<void>, done: (error?: Error) => void): void => {
    step.then(
      () => done(),
      (reason: unknown) => done(explainOutputError(reason)),
    );
  };
  const stream = new Writable({
    write: (chunk: Buffer, _encoding, done) => settle(writer.write(chunk), done),
    final: (done) => settle(writer.close(), done),
    destroy(error, done): void {
      if (error) writer.abort(error).catch(() => {});
      writer.releaseLock();
      done(error);
    },
  });
  writer.closed.catch((reason: unknown) => stream.destroy(explainOutputError(reason)));
  return stream;
}

/** Where a job's output goes, and how its reader learns whether it is whole. */
export interface Destination {
  readonly container: Container;
  /** For messages. */
  readonly outputName: string;
  /** The writer gets one of these two. */
  readonly path?: string;
  readonly stream?: Writable;
  /** Ends a stream whose pass has reached its end. */
  end?(isDamaged: boolean): Promise<void>;
  /** Takes back what has been written, as far as that can be done. Does nothing to a completed output. */
  discard(error: unknown): Promise<void>;
}

/**
 * Passes bytes on to the user's stream, but neither an end nor an error: ffmpeg's output also ends when the job has
 * failed. The job says how it went, with `end` or `discard`.
 */
export function toStream(output: unknown, container: Container, signal?: AbortSignal): Destination {
  const named = { container, outputName: 'the output' };
  // The process's own streams are never ended.
  const own = [process.stdout, process.stderr].find((stream) => stream === output);
  if (own) return { ...named, stream: own, discard: async () => {} };

  const isWeb = hasMethods(output, 'getWriter');
  const target = isWeb ? writeWebStream(output as WritableStream<Uint8Array>) : (output as Writable);
  // Raw NUT goes to another ffmpeg, which has no status to send, and has a use for what a damaged input gave.
  const isRaw = container === RAW_NUT;
  /** From then on, a failure destroys the user's stream. Until then it can still carry an error status. */
  let hasBegun = false;
  const stream = new Writable({
    write(chunk: Buffer, _encoding, done): void {
      hasBegun = true;
      if (target.write(chunk) === false) target.once('drain', () => done());
      else done();
    },
  });
  stream.once('pipe', () => {
    hasBegun ||= isRaw;
  });
  // The user's stream may fail before the writer listens, which then finds the error in `errored`.
  stream.on('error', () => {});
  finished(target, { readable: false }).then(
    () => stream.destroy(outputClosed(undefined)),
    (error: Error) => stream.destroy(error),
  );
  return {
    ...named,
    stream,
    async end(isDamaged) {
      if (isDamaged && !isRaw) return;
      const flushed = finished(target, { readable: false, signal });
      target.end();
      await flushed.catch((error: unknown) => {
        signal?.throwIfAborted();
        throw explainOutputError(error);
      });
      hasBegun = false;
    },
    async discard(error) {
      if (hasBegun) target.destroy?.(error as Error);
      else if (isWeb) target.destroy();
    },
  };
}
