import { setTimeout as delay } from 'node:timers/promises';
import type { Feed } from '../input/feed.js';
import { loggedFormat, type OtherFormat } from '../media/other-format.js';
import type { JobContext } from '../message.js';
import { type Child, type ChildOptions, isBrokenPipe, startChild } from './child.js';
import { coresFor } from './cores.js';
import type { ProcessOutcome } from './ffmpeg-error.js';

/** How long a broken pipe waits for the process behind it to say what happened. */
const EXPLANATION_MS = 2000;

interface MemberOptions extends ChildOptions {
  /** All of it goes to stdin. If it breaks, the pass fails. */
  readonly feed?: Feed;
  /** Whether this ending is a failure. Default: any exit code but 0. */
  readonly hasFailed?: (outcome: ProcessOutcome) => boolean;
}

/** Its input broke off, so the cause lies upstream, in a process whose exit we may not have heard of yet. */
function wasStarved({ lastLines }: ProcessOutcome): boolean {
  return lastLines.some((line) => /No main startcode|pipe:0: (Invalid data|End of file)|input file pipe:0/.test(line));
}

/** The ffmpeg processes of one pass. They fail together, with the first true cause, and none outlives the pass. */
export class ProcessGroup {
  /** The formats that they have met, other than those that they were told to expect. */
  readonly otherFormats = new Map<string, OtherFormat>();
  readonly #context: JobContext;
  readonly #running = new Map<Child, Promise<void>>();
  readonly #abort = new AbortController();
  #failure: Error | undefined;

  constructor(context: JobContext) {
    this.#context = context;
  }

  /** How many cores the pass may keep busy. */
  get cores(): number {
    return coresFor(this.#context);
  }

  /** Aborted as soon as the pass cannot succeed. */
  get signal(): AbortSignal {
    return this.#abort.signal;
  }

  start(args: readonly string[], options: MemberOptions): Child {
    this.signal.throwIfAborted();
    const { feed, stdin = feed && 'pipe', hasFailed = ({ exitCode }) => exitCode !== 0 } = options;
    const onLine = (line: string): void => {
      const format = loggedFormat(line);
      if (format) this.otherFormats.set(line, format);
      options.onLine?.(line);
    };
    const child = startChild('ffmpeg', args, { onMessage: this.#context.onMessage, ...options, stdin, onLine });
    feed?.replay(child).catch((error: Error) => this.fail(error));
    const judged = child.ended.then(async (outcome) => {
      if (!child.wasStopped && hasFailed(outcome)) {
        if (wasStarved(outcome)) await this.#awaitFailure(EXPLANATION_MS / 2);
        this.fail(child.error(outcome));
      }
      this.#running.delete(child);
    });
    this.#running.set(child, judged);
    return child;
  }

  /** Ends the pass with this error, unless it is ending already. */
  fail(error: Error): void {
    if (!this.signal.aborted) this.#failure = error;
    this.#abort.abort();
  }

  /** Stops those that still run, which is no failure. */
  stop(): void {
    for (const child of this.#running.keys()) child.stop();
  }

  /** Runs `work`, which starts the processes, and waits for all of them. */
  async run(work: () => Promise<unknown>): Promise<void> {
    const { signal } = this.#context;
    signal?.throwIfAborted();
    const abort = (): void => this.#abort.abort();
    const aborted = new Promise<void>((resolve) => this.signal.addEventListener('abort', () => resolve()));
    signal?.addEventListener('abort', abort);
    try {
      await Promise.race([work().then(() => Promise.all(this.#running.values())), aborted]);
    } catch (error) {
      const mayBeSymptom = isBrokenPipe(error) || (error instanceof Error && error.name === 'NutError');
      if (mayBeSymptom) await this.#awaitFailure(EXPLANATION_MS);
      if (!this.signal.aborted) throw error;
    } finally {
      signal?.removeEventListener('abort', abort);
      abort();
      this.stop();
      await Promise.all(this.#running.values());
    }
    signal?.throwIfAborted();
    if (this.#failure) throw this.#failure;
  }

  async #awaitFailure(limitMs: number): Promise<void> {
    await delay(limitMs, undefined, { signal: this.signal }).catch(() => {});
  }
}

/** `Promise.all`, except that it fails only once all have settled, so that no process outlives another's failure. */
export async function allEnded<Runs extends readonly unknown[] | []>(
  runs: Runs,
): Promise<{ -readonly [At in keyof Runs]: Awaited<Runs[At]> }> {
  await Promise.allSettled(runs);
  return Promise.all(runs);
}
