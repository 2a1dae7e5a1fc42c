/** A word, and when the recogniser heard it. */
export interface Word {
  /** With its punctuation. */
  readonly text: string;
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** A name, or a recogniser's label such as `A` or `0`. */
  readonly speaker?: string;
  /** Whether a space stands before it, in a script that has none between its words, such as Thai or Chinese. */
  readonly isAfterSpace?: boolean;
  /** Whether the recogniser calls it a hesitation. */
  readonly isFiller?: boolean;
  /** Whether it is to be cut. */
  readonly isCut?: boolean;
  /**
   * In a result's transcript, for the captions. `removed`: it is not marked, but an edit took most of it. `mistimed`: it
   * is timed in a pause, and is heard beside that.
   */
  readonly fate?: 'removed' | 'mistimed';
  /** In a result's transcript: the start that it came with, if that left out a late start of the sound, or its holes. */
  readonly givenStartSeconds?: number;
}

/** What was said in a recording. */
export interface Transcript {
  /** In time order. */
  readonly words: readonly Word[];
  /** Lower-case ISO 639, of two letters if it has such a code, where it is known. */
  readonly language?: string;
  /** The recording's length, if the file states it. */
  readonly durationSeconds?: number;
  /** From plain SRT or WebVTT: each `Word` is a whole cue. */
  readonly isByCue?: boolean;
  /** hushcut made it of the recording, so its clock needs no checking. */
  readonly isOwn?: boolean;
}
