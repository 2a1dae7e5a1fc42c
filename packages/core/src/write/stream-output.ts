import { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { HushcutError } from '@hushcut/ffmpeg';
import { hasMethods, isBrokenPipe } from '@hushcut/ffmpeg/internal';

export function outputClosed(cause: unknown): HushcutError {
  return new HushcutError('OUTPUT_CLOSED', 'the output was closed before its end.', { cause });
}

/** An output stream's error in the user's terms. */
export function explainOutputError(error: unknown): Error {
  return error instanceof Error && !isBrokenPipe(error) ? error : outputClosed(error);
}

function isWebWritable(value: unknown): value is WritableStream<Uint8Array> {
  return hasMethods(value, 'getWriter');
}

/** Unlike `Writable.fromWeb`, it only lets go of the lock when it is destroyed without an error. */
function writeWebStream(web: WritableStream<Uint8Array>): Writable {
  if (web.locked) {
    throw new HushcutError('INVALID_OPTION', 'the output stream is locked.\nGive one that nothing else writes to.');
  }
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

/**
 * Passes bytes on to the user's stream, but neither an end nor an error: ffmpeg's output also ends when the job has
 * failed. The job says how it went, with `commit` or `abandon`.
 */
export class StreamOutput extends Writable {
  /** From then on, a failure destroys the user's stream. Until then it can still carry an error status. */
  hasBegun = false;
  readonly #target: Writable;
  readonly #isWeb: boolean;

  constructor(target: Writable | WritableStream<Uint8Array>) {
    super();
    this.#isWeb = isWebWritable(target);
    this.#target = isWebWritable(target) ? writeWebStream(target) : target;
    // The user's stream may fail before the writer listens, which then finds the error in `errored`.
    this.on('error', () => {});
    finished(this.#target, { readable: false }).then(
      () => this.destroy(outputClosed(undefined)),
      (error: Error) => this.destroy(error),
    );
  }

  override _write(chunk: Buffer, _encoding: BufferEncoding, done: () => void): void {
    this.hasBegun = true;
    if (this.#target.write(chunk) === false) this.#target.once('drain', () => done());
    else done();
  }

  async commit(signal: AbortSignal | undefined): Promise<void> {
    const flushed = finished(this.#target, { readable: false, signal });
    this.#target.end();
    await flushed.catch((error: unknown) => {
      signal?.throwIfAborted();
      throw explainOutputError(error);
    });
    this.hasBegun = false;
  }

  abandon(error: unknown): void {
    if (this.hasBegun) this.#target.destroy?.(error as Error);
    else if (this.#isWeb) this.#target.destroy();
  }
}
