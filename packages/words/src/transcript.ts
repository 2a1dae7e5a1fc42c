/** A word, and when the recogniser heard it. */
export interface Word {
  /** With its punctuation. */
  readonly text: string;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly speaker?: string;
  /** Whether it is to be cut. */
  readonly isCut?: boolean;
}

/** What was said in a recording. */
export interface Transcript {
  /** In time order. */
  readonly words: readonly Word[];
  /** Lower-case ISO 639-1, where it is known. */
  readonly language?: string;
  /** The recording's length, if the file states it. */
  readonly durationSeconds?: number;
  /** From plain SRT or WebVTT: each `Word` is a whole cue. */
  readonly isByCue?: boolean;
}
