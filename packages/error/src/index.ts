export type HushcutErrorCode =
  | 'INVALID_OPTION'
  | 'INPUT_NOT_FOUND'
  | 'INPUT_UNREADABLE'
  | 'INPUT_NEEDS_SEEKING'
  | 'INPUT_DAMAGED'
  | 'NOT_MEDIA'
  | 'NO_AUDIO'
  | 'NO_VIDEO'
  | 'FRAME_OUT_OF_BOUNDS'
  | 'VIDEO_CLOSED'
  | 'NO_DURATION'
  | 'DURATION_UNREADABLE'
  | 'PROBE_UNREADABLE'
  | 'ALL_SILENT'
  | 'NOTHING_KEPT'
  | 'CUT_LIST_INVALID'
  | 'CUT_LIST_AMBIGUOUS'
  | 'CUT_LIST_TOO_NEW'
  | 'SETTINGS_TOO_NEW'
  | 'SUBTITLES_INVALID'
  | 'TRANSCRIPT_INVALID'
  | 'LIMIT_EXCEEDED'
  | 'OUTPUT_EXISTS'
  | 'OUTPUT_IS_INPUT'
  | 'OUTPUT_UNWRITABLE'
  | 'OUTPUT_CLOSED'
  | 'NO_SHARED_SOUND'
  | 'OUTSIDE_ROOT'
  | 'JOB_INVALID'
  | 'JOB_TOO_NEW'
  | 'REDIS_UNREACHABLE'
  | 'FFMPEG_NOT_FOUND'
  | 'MODEL_UNAVAILABLE'
  | 'ENGINE_FAILED'
  | 'TIMEOUT'
  | 'FFMPEG_FAILED';

/** A failure whose message names the cause and the next step. Programs should go by `code`. */
export class HushcutError extends Error {
  override readonly name: string = 'HushcutError';

  constructor(
    readonly code: HushcutErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** Throws `INVALID_OPTION`. */
export function refuse(message: string): never {
  throw new HushcutError('INVALID_OPTION', message);
}
