import { setMaxListeners } from 'node:events';
import { PassThrough, type Readable, type Transform } from 'node:stream';
import { text } from 'node:stream/consumers';
import { HushcutError, runFfmpeg } from '@hushcut/ffmpeg';
import type { Settings } from './options.js';

interface RunOptions {
  readonly input?: Readable;
  /** Ends this run alone. */
  readonly signal?: AbortSignal;
}

/** Runs one video's ffmpeg processes, and ends them all when it is closed or its signal fires. */
export class Runner {
  readonly #settings: Settings;
  readonly #closing = new AbortController();
  readonly #running = new Set<Promise<unknown>>();

  constructor(settings: Settings) {
    this.#settings = settings;
    setMaxListeners(0, this.#closing.signal);
  }

  throwIfStopped(): void {
    this.#settings.signal?.throwIfAborted();
    this.#closing.signal.throwIfAborted();
  }

  /** What `parser` makes of ffmpeg's stdout. However the loop is left, ffmpeg has exited by then. */
  async *stream<Item>(args: readonly string[], parser: Transform, options: RunOptions = {}): AsyncGenerator<Item> {
    this.throwIfStopped();
    options.signal?.throwIfAborted();
    const { logLevel, onLog } = this.#settings;
    const signals = [this.#settings.signal, this.#closing.signal, options.signal];
    // Losing its output is what stops ffmpeg.
    const stop = (): void => void parser.destroy();
    for (const signal of signals) signal?.addEventListener('abort', stop);
    const run = runFfmpeg(['-nostdin', '-loglevel', logLevel, ...args], {
      input: options.input,
      output: parser,
      onLog,
    }).catch((error: Error) => parser.destroy(error));
    this.#running.add(run);
    try {
      for await (const item of parser) {
        this.throwIfStopped();
        yield item;
      }
    } catch (error) {
      this.throwIfStopped();
      throw error;
    } finally {
      stop();
      for (const signal of signals) signal?.removeEventListener('abort', stop);
      await run;
      this.#running.delete(run);
    }
  }

  text(args: readonly string[]): Promise<string> {
    return text(this.stream<Buffer>(args, new PassThrough()));
  }

  async close(): Promise<void> {
    this.#closing.abort(new HushcutError('VIDEO_CLOSED', 'the video has been closed.\nOpen it again.'));
    await Promise.all(this.#running);
  }
}
