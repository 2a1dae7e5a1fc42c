/** A word, and when the recogniser heard it. */
export interface Word {
  /** With its punctuation. */
  readonly text: string;
  readonly startSeconds: number;
  readonly endSeconds: number;
  readonly speaker?: string;
  /** Whether it is to be cut. */
  readonly isCut?: boolean;
  /**
   * In a result's transcript, for the captions. `removed`: it is not marked, but an edit took most of it. `mistimed`: it
   * is timed in a pause, and is heard beside that.
   */
  readonly fate?: 'removed' | 'mistimed';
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
