import type { DetectResult, Placement, Progress, RemoveOptions, Settings } from '@hushcut/core';

/** The options of `removeSilence` that are plain data, and the same for every file of a batch. */
export type CuttingOptions = Settings;

/** Words to cut, captions and chapters. Each recording has its own files, so these give only the endings of their names. */
export interface WordOptions {
  /** Beside the recording. Default: the first there is of `.json`, `.words.json`, `.vtt` and `.srt`. Without one, it is transcribed. */
  readonly transcript?: string;
  /** Beside the recording: the transcript as plain text. What was deleted from it is cut. */
  readonly text?: string;
  /** Cut hesitations such as "uh". */
  readonly fillers?: boolean;
  /** Cut these words or phrases. */
  readonly filler?: readonly string[];
  /** Cut false starts, and sentences that are said again. */
  readonly retakes?: boolean;
  /** As for `transcribe`. With either, no transcript is looked for. */
  readonly model?: string;
  readonly language?: string;
  /** Written beside the result: `.srt`, `.vtt` or `.txt`. */
  readonly captions?: string;
  /** Beside the recording: its chapters, as people write them for YouTube. */
  readonly chapters?: string;
  /** Written beside the result: the chapters at their new times. */
  readonly chaptersOut?: string;
}

/** One recording and where its result goes. Both paths are absolute. */
export interface BatchFile {
  readonly input: string;
  readonly output: string;
}

/** What one file of a batch has of its own. */
export interface Preparation
  extends Pick<RemoveOptions, 'transcript' | 'transcribe' | 'chapters' | 'sidecars' | 'documents'> {
  /** They join those of its result. */
  readonly warnings?: readonly string[];
  /** Runs once the file is cut and has its name. */
  finish?(result: DetectResult): Promise<void>;
}

export type Figures = Pick<DetectResult, 'inputSeconds' | 'outputSeconds' | 'cutCount' | 'cutWordCount'>;

/**
 * How one file ended, and if it was cut together with others, how it lay among them. `skipped` means that its output
 * was there already, and `queued` that nobody waited for it.
 */
export type FileResult = BatchFile &
  (
    | ({ readonly status: 'done'; readonly warnings: readonly string[] } & Figures & Partial<Placement>)
    | { readonly status: 'skipped' | 'queued' }
    | { readonly status: 'failed'; readonly code: string; readonly message: string }
  );

export interface BatchProgress {
  readonly fileCount: number;
  readonly endedCount: number;
  /** Of the whole batch, files in hand included. */
  readonly percent: number;
  /** While a model is fetched. */
  readonly download?: Progress['download'];
}

export interface BatchOptions {
  readonly cutting?: CuttingOptions;
  readonly words?: WordOptions;
  /** Other files that were read, such as a cut list. No output replaces them. */
  readonly documents?: readonly string[];
  /** Cut again where an output exists, rather than skip the file. */
  readonly overwrite?: boolean;
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: BatchProgress) => void;
  /** Called as each file ends. */
  readonly onResult?: (result: FileResult) => void;
}
