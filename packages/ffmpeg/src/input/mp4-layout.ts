/** Whether these first bytes are an MP4 or MOV whose media comes before its index, so that reading it takes a seek. */
export function hasIndexAtEnd(head: Buffer): boolean {
  if (head.toString('latin1', 4, 8) !== 'ftyp') return false;
  for (let offset = 0; offset + 8 <= head.length; ) {
    const type = head.toString('latin1', offset + 4, offset + 8);
    const size = head.readUInt32BE(offset);
    if (type === 'mdat') return true;
    if (type === 'moov' || size < 8) return false;
    offset += size;
  }
  return false;
}
