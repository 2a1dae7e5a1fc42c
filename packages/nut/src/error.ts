/** Why bytes could not be read, or items could not be written. The README explains each code. */
export type NutErrorCode =
  | 'NUT_EMPTY'
  | 'NUT_NOT_NUT'
  | 'NUT_TRUNCATED'
  | 'NUT_CHECKSUM'
  | 'NUT_MALFORMED'
  | 'NUT_UNSUPPORTED'
  | 'NUT_TOO_LARGE'
  | 'NUT_INVALID_HEADER'
  | 'NUT_INVALID_PACKET'
  | 'NUT_INVALID_PTS'
  | 'NUT_TAG_TOO_LONG';

/** Every failure of the demuxer and the muxer. */
export class NutError extends Error {
  override readonly name = 'NutError';
  readonly code: NutErrorCode;
  /** Bytes from the start of the NUT stream to the packet that could not be read or written. */
  readonly offset: number;

  constructor(code: NutErrorCode, offset: number, message: string) {
    super(`NUT byte ${offset}: ${message}`);
    this.code = code;
    this.offset = offset;
  }
}

export function refuseHeader(message: string): never {
  throw new NutError('NUT_INVALID_HEADER', 0, message);
}
