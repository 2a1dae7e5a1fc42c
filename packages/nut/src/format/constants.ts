export const FILE_ID = Buffer.from('nut/multimedia container\0', 'latin1');

export const Startcode = {
  main: 0x4e4d7a561f5f04adn,
  stream: 0x4e5311405bf2f9dbn,
  syncpoint: 0x4e4be4adeeca4569n,
  index: 0x4e58dd672f23e64en,
  info: 0x4e49ab68b596ba78n,
} as const;

/** `N` opens every startcode, and so is never a frame code. */
export const STARTCODE_PREFIX = 0x4e;

export const FrameFlag = {
  key: 1,
  endOfRelevance: 2,
  codedPts: 8,
  streamId: 16,
  sizeMsb: 32,
  checksum: 64,
  reserved: 128,
  sideData: 256,
  elisionIndex: 1024,
  matchTime: 2048,
  coded: 4096,
  invalid: 8192,
} as const;

/** The codes that announce the type of a tag's value. Lower ones are fractions; from zero up, the value itself. */
export const ValueType = { text: -1, custom: -2, signed: -3, timestamp: -4 } as const;

/** Indexed by the stream header's class. */
export const STREAM_TYPES = ['video', 'audio', 'subtitle', 'data'] as const;

export const MAX_TIME_BASES = 65536;
export const CHECKSUM_BYTES = 4;
/** A packet longer than this has a second checksum, over its startcode and length. */
export const MAX_UNGUARDED_PACKET_BYTES = 4096;
/** ffmpeg's limit. */
export const MAX_STREAMS = 256;
/** ffmpeg's limit. */
export const MAX_DECODE_DELAY = 999;
/** Bounds the memory that a header's chapters take. */
export const MAX_CHAPTERS = 65535;
/** Bounds the memory that one list of tags or side data takes. */
export const MAX_VALUES = 65535;
/** Bounds time bases, dimensions and rates. */
export const MAX_INT32 = 2 ** 31 - 1;
/** Past this, a number no longer holds every integer. */
export const MAX_PTS = 2 ** 53;
