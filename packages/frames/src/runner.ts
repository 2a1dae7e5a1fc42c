import { setMaxListeners } from 'node:events';
import { PassThrough, type Readable, type Transform } from 'node:stream';
import { text } from 'node:stream/consumers';
import { HushcutError, runFfmpeg } from '@hushcut/ffmpeg';
import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import type { Settings } from './options.js';
import type { Size } from './picture.js';

/** What every step of opening a video is handed. */
export interface Opening {
  readonly source: VideoIndex;
  readonly settings: Settings;
  readonly runner: Runner;
}

/** What every way of reading an open video is handed. `size` is that of the frames that are handed out. */
export type Reading = Opening & { readonly size: Size };

/** A frame's index and bytes. */
export type Decoded = readonly [index: number, data: Buffer];

interface RunOptions {
  readonly input?: Readable;
  /** Ends this run alone. */
  readonly signal?: AbortSignal;
}

/** Runs one video's ffmpeg processes, and ends them all when it is closed or the user's signal fires. */
export class Runner {
  /** Fires at either. */
  readonly signal: AbortSignal;
  readonly #settings: Settings;
  readonly #closing = new AbortController();
  readonly #running = new Set<Promise<unknown>>();

  constructor(settings: Settings) {
    this.#settings = settings;
    this.signal = settings.signal ? AbortSignal.any([settings.signal, this.#closing.signal]) : this.#closing.signal;
    setMaxListeners(0, this.signal);
  }

  /** What `parser` makes of ffmpeg's stdout. However the loop is left, ffmpeg has exited by then. */
  async *stream<Item>(args: readonly string[], parser: Transform, options: RunOptions = {}): AsyncGenerator<Item> {
    const { logLevel, onLog } = this.#settings;
    const signals = [this.signal, options.signal];
    for (const signal of signals) signal?.throwIfAborted();
    // Losing its output is what stops ffmpeg.
    const stop = (): void => void parser.destroy();
    for (const signal of signals) signal?.addEventListener('abort', stop);
    const ends = { input: options.input, output: parser, onLog };
    const run = runFfmpeg(['-nostdin', '-loglevel', logLevel, ...args], ends).catch((error) => parser.destroy(error));
    this.#running.add(run);
    try {
      for await (const item of parser) {
        this.signal.throwIfAborted();
        yield item;
      }
    } catch (error) {
      this.signal.throwIfAborted();
      throw error;
    } finally {
      stop();
      for (const signal of signals) signal?.removeEventListener('abort', stop);
      await run;
      this.#running.delete(run);
    }
  }

  /** The size of the frames that ffmpeg lists in its `framecrc` format, and the time of each. */
  async listFrames(args: readonly string[]): Promise<{ size: Size; seconds: number[] }> {
    const report = await text(this.stream<Buffer>(args, new PassThrough()));
    const [, num = 1, den = 1] = /^#tb 0: (\d+)\/(\d+)/m.exec(report)?.map(Number) ?? [];
    const [, width = 0, height = 0] = /^#dimensions 0: (\d+)x(\d+)/m.exec(report)?.map(Number) ?? [];
    const seconds = Array.from(report.matchAll(/^0, *-?\d+, *(-?\d+),/gm), ([, pts]) => (Number(pts) * num) / den);
    return { size: { width, height }, seconds };
  }

  async close(): Promise<void> {
    this.#closing.abort(new HushcutError('VIDEO_CLOSED', 'the video has been closed.\nOpen it again.'));
    await Promise.all(this.#running);
  }
}
