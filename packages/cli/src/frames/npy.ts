const PREAMBLE_BYTES = 10;

/** What comes before the bytes of a uint8 array in NumPy's format 1.0. The data must start at a multiple of 64. */
export function npyHeader(shape: readonly number[]): Buffer {
  const dictionary = `{'descr': '|u1', 'fortran_order': False, 'shape': (${shape.join(', ')}), }`;
  const length = Math.ceil((PREAMBLE_BYTES + dictionary.length + 1) / 64) * 64 - PREAMBLE_BYTES;
  const header = Buffer.from(`\x93NUMPY\x01\x00..${dictionary.padEnd(length - 1)}\n`, 'latin1');
  header.writeUInt16LE(length, 8);
  return header;
}
