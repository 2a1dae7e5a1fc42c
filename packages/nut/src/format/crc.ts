const POLYNOMIAL = 0x04c11db7;

const TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 24;
  for (let bit = 0; bit < 8; bit++) crc = crc < 0 ? (crc << 1) ^ POLYNOMIAL : crc << 1;
  return crc;
});

/** NUT's CRC-32, which is not zlib's. Over bytes that end with their own checksum, it is zero. */
export function crc32(bytes: Uint8Array, start: number, end: number, previous = 0): number {
  let crc = previous;
  for (let i = start; i < end; i++) crc = (crc << 8) ^ (TABLE[(crc >>> 24) ^ (bytes[i] as number)] as number);
  return crc >>> 0;
}
