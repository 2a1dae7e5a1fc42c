export type CutErrorCode =
  /** The video's packets cannot be cut as they are. Decoding them first will work. */
  | 'UNTRUSTED_PACKETS'
  /** A seam came back with other frames than were sent. */
  | 'SEAM_MISMATCH'
  /** Every decision was to drop, so there is no output. */
  | 'NOTHING_KEPT'
  | 'AUDIO_OUT_OF_ORDER'
  /** The sound's packets should not be copied after all. Encoding it will work. */
  | 'AUDIO_NOT_COPYABLE'
  /** Stretches of sound that were encoded apart do not fit together. One encoder will work. */
  | 'AUDIO_NOT_JOINABLE'
  | 'UNSUPPORTED_STREAM'
  | 'LIMIT_EXCEEDED';

/** Why a stream could not be cut. */
export class CutError extends Error {
  override readonly name = 'CutError';

  constructor(
    readonly code: CutErrorCode,
    message: string,
  ) {
    super(message);
  }
}

export const mismatch = (cause: string): CutError => new CutError('SEAM_MISMATCH', cause);
