/** Room for the status line of a run with a hundred video streams. */
const MAX_LINE_LENGTH = 1024;

/** Splits text at LF, CR or CRLF. A line too long to be progress is dropped, so junk costs no memory. */
export class LineSplitter {
  /** Undefined while inside a line that is too long. */
  #partial: string | undefined = '';

  /** Takes the next text and returns the lines it completes, without the empty ones. */
  split(text: string): string[] {
    const lines: string[] = [];
    for (const [index, piece] of text.split(/[\r\n]/).entries()) {
      if (index > 0) lines.push(...this.finish());
      if (this.#partial === undefined) continue;
      this.#partial = this.#partial.length + piece.length > MAX_LINE_LENGTH ? undefined : this.#partial + piece;
    }
    return lines;
  }

  /** Ends the current line and returns it, if there is one. */
  finish(): string[] {
    const line = this.#partial;
    this.#partial = '';
    return line ? [line] : [];
  }
}
