import type { NutIndex, NutSeekPoint } from '../types.js';
import type { FieldReader } from './field-reader.js';
import type { MainHeader } from './headers.js';

export function readIndex(reader: FieldReader, { streamCount, timeBases }: MainHeader): NutIndex {
  const maxPts = reader.timestamp(timeBases);
  const offsets: number[] = [];
  for (let left = reader.ranged('count of syncpoints', 0, reader.bytesLeft); left > 0; left--) {
    offsets.push((offsets.at(-1) ?? 0) + 16 * reader.unsigned());
  }
  return { maxPts, seekPoints: Array.from({ length: streamCount }, () => readSeekPoints(reader, offsets)) };
}

/** Each syncpoint has a flag: whether the stream has a keyframe between the one before and it. */
function readSeekPoints(reader: FieldReader, offsets: readonly number[]): NutSeekPoint[] {
  const points: NutSeekPoint[] = [];
  let syncpoint = 0;
  let lastPts = -1n;
  const advance = (hasKeyframe: boolean, count: number): void => {
    const end = Math.min(offsets.length, syncpoint + count);
    for (; hasKeyframe && syncpoint < end; syncpoint++) {
      const step = BigInt(reader.exact());
      // A step of zero announces two: to the keyframe, and on to an end of relevance.
      const pts = lastPts + (step === 0n ? BigInt(reader.exact()) : step);
      lastPts = step === 0n ? pts + BigInt(reader.exact()) : pts;
      const offset = offsets[syncpoint - 1] ?? reader.damaged('the index has a keyframe before the first syncpoint');
      points.push({ pts: Number(pts), offset });
    }
    syncpoint = end;
  };
  while (syncpoint < offsets.length) {
    const code = BigInt(reader.exact());
    if (code & 1n) {
      // A run of one flag, ended by the other.
      advance((code & 2n) !== 0n, Number(code >> 2n));
      advance((code & 2n) === 0n, 1);
    } else {
      // Flags one by one, below a leading 1.
      if (code < 4n) reader.damaged('the index has an empty run');
      for (let bits = code >> 1n; bits > 1n; bits >>= 1n) advance((bits & 1n) === 1n, 1);
    }
  }
  return points;
}
