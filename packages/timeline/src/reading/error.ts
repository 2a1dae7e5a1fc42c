export type ReadErrorCode =
  | 'INVALID_OPTION'
  | 'CUT_LIST_INVALID'
  | 'CUT_LIST_AMBIGUOUS'
  | 'CUT_LIST_TOO_NEW'
  | 'SUBTITLES_INVALID'
  | 'TRANSCRIPT_INVALID'
  | 'LIMIT_EXCEEDED';

/** A cut list, subtitles, a transcript or settings that cannot be used. The message names the cause and the next step. */
export class ReadError extends Error {
  override readonly name: string = 'ReadError';

  /** `line` counts from 1. It is absent where no one line is at fault. */
  constructor(
    readonly code: ReadErrorCode,
    message: string,
    readonly line?: number,
  ) {
    super(line === undefined ? message : `line ${line}: ${message}`);
  }
}

/** `kind` ends the sentence: "the limit for a cut list". */
export function checkSize(content: string | Uint8Array, maxMib: number, kind: string): void {
  if (content.length <= maxMib * 2 ** 20) return;
  const message = `this is larger than ${maxMib} MiB, the limit for ${kind}.\nCheck that it is the right file.`;
  throw new ReadError('LIMIT_EXCEEDED', message);
}

/** A piece of the user's file, short enough for a message. */
export function quoted(text: string): string {
  return JSON.stringify(text.length > 40 ? `${text.slice(0, 40)}…` : text);
}
