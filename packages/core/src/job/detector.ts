/** The next 10 ms of one audio track, to the nearest sample; the last may be shorter. They start at 0 s, without gaps. */
export interface AudioChunk {
  /** Interleaved, with full scale at -1 and 1. The detector may keep or change them. */
  readonly samples: Float32Array;
  readonly sampleRate: number;
  readonly channels: number;
  readonly startSeconds: number;
  readonly endSeconds: number;
  /** Counted from 0, as in `audioTracks`. */
  readonly track: number;
}

/** Whether there is something to keep from the last verdict, or from 0 s, up to `untilSeconds`. */
export interface Verdict {
  readonly untilSeconds: number;
  readonly keep: boolean;
}

/**
 * Reads one track and gives verdicts in order, as late as it needs to. What it leaves without a verdict is kept. It is
 * called once for each track listened to, and anew if the job starts over. `signal` is aborted when the pass is over, or has failed.
 */
export type Detector<Chunk = AudioChunk> = (
  audio: AsyncIterable<Chunk>,
  context: { readonly signal: AbortSignal },
) => AsyncIterable<Verdict> | Iterable<Verdict> | Promise<AsyncIterable<Verdict> | Iterable<Verdict>>;

/** The longest that its verdicts are late. */
export const VOICE_WAIT_SECONDS = 11;
