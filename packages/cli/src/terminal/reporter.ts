import type { WriteStream } from 'node:tty';
import type { Message, Progress } from '@hushcut/core';
import type { BatchProgress } from '@hushcut/queue';
import { printable, printableJson } from './printable.js';
import { formatProgress, toMegabytes } from './progress-bar.js';

const VERBOSITY_NEEDED = { warning: 0, info: 1, debug: 2 } as const;
const REDRAW_INTERVAL_MS = 100;
const ERASE_LINE = '\r\x1b[K';

/** Everything that is said to people. It all goes to stderr, around the progress bar. */
export class Reporter {
  /** -1 for -q, otherwise the number of -v. */
  verbosity = 0;
  /** Whether a program reads it. Each line is then JSON, and the result stands for the summary. */
  isJson = false;
  readonly #stream: WriteStream;
  readonly #multilineWords: readonly string[];
  #drawnAtMs: number | undefined;

  /** `typedWords` tell a line break in a file's name from one in the message around it. */
  constructor(stream: WriteStream, typedWords: readonly string[]) {
    this.#stream = stream;
    this.#multilineWords = typedWords.filter((word) => word.includes('\n'));
  }

  error(text: string): void {
    this.print(`hushcut: ${text}`);
  }

  warn(text: string): void {
    this.message({ level: 'warning', text });
  }

  summary(text: string): void {
    if (this.verbosity >= 0 && !this.isJson) this.print(text);
  }

  readonly message = (message: Message): void => {
    const { level, text } = message;
    if (this.verbosity < VERBOSITY_NEEDED[level]) return;
    if (this.isJson) this.#printJson({ type: 'message', ...message });
    else this.print(level === 'debug' ? text : `hushcut: ${text}`);
  };

  get canDrawProgress(): boolean {
    return this.verbosity >= 0 && Boolean(this.#stream.isTTY) && process.env.TERM !== 'dumb';
  }

  readonly progress = (progress: Progress | BatchProgress): void => {
    const { download, percent } = progress;
    if (download?.receivedBytes === 0) {
      this.warn(`downloading the model ${download.model} (${toMegabytes(download.totalBytes)} MB), just this once.`);
    }
    if (this.isJson) {
      if (this.verbosity >= 0 && (this.#isDue() || percent === 100)) this.#printJson({ type: 'progress', ...progress });
    } else if (this.canDrawProgress && this.#isDue()) {
      this.#stream.write(ERASE_LINE + formatProgress(progress, this.#stream.columns || 80));
    }
  };

  #isDue(): boolean {
    const nowMs = performance.now();
    if (this.#drawnAtMs !== undefined && nowMs - this.#drawnAtMs < REDRAW_INTERVAL_MS) return false;
    this.#drawnAtMs = nowMs;
    return true;
  }

  /** Draws the bar a last time, and leaves it on the screen. */
  keepProgress(progress: Progress): void {
    this.print(formatProgress(progress, this.#stream.columns || 80));
  }

  clearProgress(): void {
    if (this.#drawnAtMs !== undefined && !this.isJson) this.#stream.write(ERASE_LINE);
    this.#drawnAtMs = undefined;
  }

  #printJson(line: object): void {
    this.#stream.write(`${printableJson(line, 0)}\n`);
  }

  /** Even -q lets this through. */
  print(text: string): void {
    this.clearProgress();
    const escaped = this.#multilineWords.reduce((all, word) => all.replaceAll(word, () => printable(word)), text);
    this.#stream.write(`${escaped.trimEnd().split(/\r?\n/).map(printable).join('\n')}\n`);
  }
}
