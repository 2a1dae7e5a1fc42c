import type { WriteStream } from 'node:tty';
import type { Message, Progress } from '@hushcut/core';
import type { BatchProgress } from '@hushcut/queue';
import { printable } from './printable.js';
import { formatBatchProgress, formatProgress } from './progress-bar.js';

const VERBOSITY_NEEDED = { warning: 0, info: 1, debug: 2 } as const;
const REDRAW_INTERVAL_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** Everything that is said to people. It all goes to stderr, around the progress bar. */
export class Reporter {
  /** -1 for -q, otherwise the number of -v. */
  verbosity = 0;
  readonly #stream: WriteStream;
  readonly #multilineWords: readonly string[];
  #barDrawnAtMs: number | undefined;

  /** `typedWords` tell a line break in a file's name from one in the message around it. */
  constructor(stream: WriteStream, typedWords: readonly string[]) {
    this.#stream = stream;
    this.#multilineWords = typedWords.filter((word) => word.includes('\n'));
  }

  error(text: string): void {
    this.#print(`hushcut: ${text}`);
  }

  warn(text: string): void {
    this.message({ level: 'warning', text });
  }

  /** What a flag asked for, which even -q lets through. */
  answer(text: string): void {
    this.#print(text);
  }

  summary(text: string): void {
    if (this.verbosity >= 0) this.#print(text);
  }

  readonly message = ({ level, text }: Message): void => {
    if (this.verbosity >= VERBOSITY_NEEDED[level]) this.#print(level === 'debug' ? text : `hushcut: ${text}`);
  };

  get canDrawProgress(): boolean {
    return this.verbosity >= 0 && Boolean(this.#stream.isTTY) && process.env.TERM !== 'dumb';
  }

  readonly progress = (progress: Progress): void => this.#draw((columns) => formatProgress(progress, columns));

  readonly batchProgress = (progress: BatchProgress): void =>
    this.#draw((columns) => formatBatchProgress(progress, columns));

  #draw(format: (columns: number) => string): void {
    if (!this.canDrawProgress) return;
    const nowMs = performance.now();
    if (this.#barDrawnAtMs !== undefined && nowMs - this.#barDrawnAtMs < REDRAW_INTERVAL_MS) return;
    this.#barDrawnAtMs = nowMs;
    this.#stream.write(ERASE_LINE + format(this.#stream.columns || 80));
  }

  /** Draws the bar a last time, and leaves it on the screen. */
  keepProgress(progress: Progress): void {
    if (this.canDrawProgress) this.#print(formatProgress(progress, this.#stream.columns || 80));
  }

  clearProgress(): void {
    if (this.#barDrawnAtMs !== undefined) this.#stream.write(ERASE_LINE);
    this.#barDrawnAtMs = undefined;
  }

  #print(text: string): void {
    this.clearProgress();
    const escaped = this.#multilineWords.reduce((all, word) => all.replaceAll(word, () => printable(word)), text);
    this.#stream.write(`${escaped.trimEnd().split(/\r?\n/).map(printable).join('\n')}\n`);
  }
}
