/** Splits text at LF, CR or CRLF, and leaves out empty lines. A long line is cut short, so junk costs no memory. */
export class LineSplitter {
  #partial = '';

  constructor(readonly maxLength: number) {}

  /** Takes the next text and returns the lines it completes. */
  split(text: string): string[] {
    const lines = (this.#partial + text).split(/[\r\n]/).map((line) => line.slice(0, this.maxLength));
    this.#partial = lines.pop() ?? '';
    return lines.filter(Boolean);
  }

  /** The last line, if the text ended inside one. */
  finish(): string[] {
    return this.split('\n');
  }
}
