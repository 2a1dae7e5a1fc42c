import type { VideoStream } from '@hushcut/nut';
import { CutError } from '../error.js';

const START_CODE = Buffer.from([0, 0, 1]);
const LONG_START_CODE = Buffer.from([0, 0, 0, 1]);

/** How the NAL units of H.264 and HEVC are set apart within a packet. */
export interface NalFraming {
  /** The units in order, as views. */
  split(data: Buffer): Buffer[];
  join(units: readonly Buffer[]): Buffer;
}

/** Start codes, as in MPEG-TS and from an encoder. */
export const annexB: NalFraming = {
  split(data) {
    const units: Buffer[] = [];
    for (let at = data.indexOf(START_CODE); at >= 0; ) {
      const next = data.indexOf(START_CODE, at + 3);
      let end = next < 0 ? data.length : next;
      while (end > at + 3 && data[end - 1] === 0) end--;
      if (end > at + 3) units.push(data.subarray(at + 3, end));
      at = next;
    }
    return units;
  },
  join: (units) => Buffer.concat(units.flatMap((unit) => [LONG_START_CODE, unit])),
};

/** The packet with its units edited. It is not copied if they all stay. */
export function editUnits(
  framing: NalFraming,
  data: Buffer,
  edit: (units: readonly Buffer[]) => readonly Buffer[],
): Buffer {
  const units = framing.split(data);
  const edited = edit(units);
  return edited.length === units.length && edited.every((unit, at) => unit === units[at]) ? data : framing.join(edited);
}

export function withLength(unit: Buffer, lengthBytes: number): [Buffer, Buffer] {
  const length = Buffer.alloc(lengthBytes);
  length.writeUIntBE(unit.length, 0, lengthBytes);
  return [length, unit];
}

/** The unit at `offset`, behind its length. */
export function readWithLength(data: Buffer, offset: number, lengthBytes: number): Buffer {
  const start = offset + lengthBytes;
  const end = start <= data.length ? start + data.readUIntBE(offset, lengthBytes) : start;
  if (end > data.length) throw new CutError('UNTRUSTED_PACKETS', 'a video packet is shorter than it declares');
  return data.subarray(start, end);
}

/** A length before each unit, as in MP4 and Matroska. */
export function lengthPrefixed(lengthBytes: number): NalFraming {
  return {
    split(data) {
      const units: Buffer[] = [];
      for (let at = 0; at + lengthBytes < data.length; ) {
        const unit = readWithLength(data, at, lengthBytes);
        if (unit.length > 0) units.push(unit);
        at += lengthBytes + unit.length;
      }
      return units;
    },
    join: (units) => Buffer.concat(units.flatMap((unit) => withLength(unit, lengthBytes))),
  };
}

/** What the global header of an H.264 or HEVC stream says. */
export interface NalConfig {
  readonly framing: NalFraming;
  readonly parameterSets: readonly Buffer[];
  /** A header of the same form that holds these sets instead. */
  withSets(sets: readonly Buffer[]): Buffer;
}

/** A header is either a record for length-prefixed packets, which starts with its version, or plain Annex B. */
export function readNalConfig(extradata: Buffer | undefined, readRecord: (record: Buffer) => NalConfig): NalConfig {
  if (extradata?.[0] === 1) return readRecord(extradata);
  return { framing: annexB, parameterSets: extradata ? annexB.split(extradata) : [], withSets: annexB.join };
}

/** The units of an encoder's header. */
export const headerUnits = ({ extradata }: VideoStream): Buffer[] => (extradata ? annexB.split(extradata) : []);
