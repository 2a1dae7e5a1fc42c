import type { VideoStream } from '@hushcut/nut';
import { mismatch } from '../error.js';
import { readQuantiser } from './av1-quantiser.js';
import { unlessBad } from './bits.js';
import type { Bitstream } from './bitstream.js';
import { chainedRules } from './chained.js';

const SEQUENCE_HEADER = 1;
const FRAME_HEADER = 3;
const FRAME = 6;

/** The payload of the first of a packet's units (AV1 specification, 5.3) that has one of these types. */
function findUnit(data: Buffer, ...types: number[]): Buffer | undefined {
  for (let at = 0; at < data.length; ) {
    const header = data[at] as number;
    const [hasExtension, hasSize] = [header & 4, header & 2];
    at += hasExtension ? 2 : 1;
    let size = hasSize ? 0 : data.length - at;
    for (let scale = 1, byte = hasSize && 0x80; byte & 0x80; scale *= 128) {
      byte = data[at++] ?? 0;
      size += (byte & 0x7f) * scale;
    }
    if (types.includes((header >> 3) & 15)) return data.subarray(at, at + size);
    at += size;
  }
  return undefined;
}

/** The payload of the sequence header among a packet's units, if it has one. */
export function av1SequenceHeader(data: Buffer): Buffer | undefined {
  return findUnit(data, SEQUENCE_HEADER);
}

/** MP4 and Matroska allow a track one sequence header, so whatever has another cannot go in. */
export function av1Bitstream({ extradata }: VideoStream): Bitstream {
  // The units in an av1C record follow four bytes of its own.
  const declared = extradata && av1SequenceHeader(extradata.subarray(extradata[0] === 0x81 ? 4 : 0));
  let firstHeader: Buffer | undefined;
  return {
    ...chainedRules(({ data, keyframe }) => {
      const header = keyframe ? av1SequenceHeader(data) : undefined;
      firstHeader ??= header && Buffer.from(header);
      return { format: header?.toString('hex'), isEntry: header !== undefined };
    }),
    seams: {
      extradataWith: () => extradata,
      adopt({ data, keyframe }) {
        if (!keyframe || !declared || av1SequenceHeader(data)?.equals(declared)) return data;
        throw mismatch("a seam's sequence header is not the source's");
      },
    },
    quantiserOf(data) {
      const [sequence, frame] = [av1SequenceHeader(data) ?? firstHeader, findUnit(data, FRAME_HEADER, FRAME)];
      return sequence && frame && unlessBad(() => readQuantiser(sequence, frame));
    },
  };
}
