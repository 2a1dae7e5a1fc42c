import type { Packet } from './types.js';

const PAYLOAD = Symbol('payload');

interface InPieces {
  readonly [PAYLOAD]: { pieces: readonly Buffer[] };
}

// Shared by all packets: a closure for each would give each its own hidden class, and keep its pieces alive longer.
const JOINED_ON_READ = {
  enumerable: true,
  get(this: InPieces): Buffer | undefined {
    const payload = this[PAYLOAD];
    if (payload.pieces.length > 1) payload.pieces = [Buffer.concat(payload.pieces)];
    return payload.pieces[0];
  },
  set(this: InPieces, data: Buffer): void {
    this[PAYLOAD].pieces = [data];
  },
};

/**
 * A packet whose pieces are joined when `data` is first read. Joining a raw frame faults in megabytes of fresh pages,
 * which one that only passes through to the muxer never needs.
 */
export function packetOfPieces(fields: Omit<Packet, 'data'>, pieces: readonly Buffer[]): Packet {
  if (pieces.length === 1) return { ...fields, data: pieces[0] as Buffer };
  return Object.defineProperties(fields, { [PAYLOAD]: { value: { pieces } }, data: JOINED_ON_READ }) as Packet;
}

/** The payload, without joining it. */
export function payloadPieces(packet: Packet & Partial<InPieces>): readonly Buffer[] {
  const payload = packet[PAYLOAD];
  return payload && Object.hasOwn(packet, PAYLOAD) ? payload.pieces : [packet.data];
}
