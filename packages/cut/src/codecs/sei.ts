import { BitReader, badHeader, fromRbsp, toRbsp, unlessBad } from './bits.js';

// Payload types, which H.264 and HEVC share.
export const BUFFERING_PERIOD = 0;
export const PICTURE_TIMING = 1;
export const RECOVERY_POINT = 6;

const TRAILING_BITS = Buffer.of(0x80);

export interface SeiMessage {
  readonly type: number;
  readonly payload: Buffer;
}

function readSum(reader: BitReader, name: string): number {
  for (let sum = 0; ; sum += 255) {
    const byte = reader.u(8, name);
    if (byte < 255) return sum + byte;
  }
}

const writeSum = (value: number): Buffer =>
  Buffer.concat([Buffer.alloc(Math.floor(value / 255), 255), Buffer.of(value % 255)]);

/** The messages of an SEI unit, each read only when it is asked for. */
export function* readSei(unit: Buffer, headerBytes: number): Generator<SeiMessage> {
  const bytes = toRbsp(unit);
  const reader = new BitReader(bytes, headerBytes);
  for (const { stopBit } = reader; reader.position + 8 <= stopBit; ) {
    const type = readSum(reader, 'payload_type');
    const size = readSum(reader, 'payload_size');
    const start = reader.position / 8;
    if (start + size > bytes.length) throw badHeader('ends within a message');
    yield { type, payload: bytes.subarray(start, start + size) };
    reader.position += 8 * size;
  }
}

/** One SEI unit, or none if there is no message. */
export function writeSei(header: Buffer, messages: readonly SeiMessage[]): Buffer[] {
  const parts = messages.flatMap(({ type, payload }) => [writeSum(type), writeSum(payload.length), payload]);
  return parts.length > 0 ? [fromRbsp(Buffer.concat([header, ...parts, TRAILING_BITS]))] : [];
}

/** Takes some messages out of the units that are SEI. One that has none of them, or cannot be read, stays as it is. */
export function takeMessages(
  units: readonly Buffer[],
  isSei: (unit: Buffer) => boolean,
  headerBytes: number,
  types: readonly number[],
): { taken: SeiMessage[]; left: Buffer[] } {
  const taken: SeiMessage[] = [];
  const left = units.flatMap((unit) => {
    const messages = (isSei(unit) && unlessBad(() => [...readSei(unit, headerBytes)])) || [];
    const rest = messages.filter(({ type }) => !types.includes(type));
    if (rest.length === messages.length) return [unit];
    for (const message of messages) if (types.includes(message.type)) taken.push(message);
    return writeSei(unit.subarray(0, headerBytes), rest);
  });
  return { taken, left };
}
