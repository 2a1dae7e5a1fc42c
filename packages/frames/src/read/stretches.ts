import type { IndexedPacket } from '@hushcut/ffmpeg/internal';

/** Relaying this much costs about as much as starting another reader. */
const MAX_SKIPPED_BYTES = 32 * 2 ** 20;
const BYTES_PER_SKIPPED_PACKET = 4096;

/** A frame to find. */
export interface Target {
  readonly index: number;
  /** Its packet's place in decode order. */
  readonly position: number;
  readonly seconds: number;
}

/** Packets that are decoded in a row, by their places in decode order. The first is a keyframe. */
export interface Stretch {
  readonly first: number;
  readonly last: number;
}

/** The stretches, in order, that these frames need. They are in display order. */
export function stretchesFor(packets: readonly IndexedPacket[], targets: readonly Target[]): Stretch[] {
  const stretches: { first: number; last: number }[] = [];
  for (const { position } of targets) {
    const open = stretches.at(-1);
    const pts = packets[position]?.pts ?? 0;
    // A frame that is shown before its keyframe needs the group before.
    const canStart = (packet: IndexedPacket | undefined): boolean =>
      !packet || (packet.keyframe && (packet.pts ?? 0) <= pts);
    const floor = open ? open.last + 1 : 0;
    let first = position;
    while (first > floor && !canStart(packets[first])) first--;
    if (open && first <= floor) open.last = Math.max(open.last, position);
    else stretches.push({ first, last: position });
  }
  return stretches;
}

/** Groups the stretches that are close enough for one reader to pass from each to the next. */
export function readerRuns(packets: readonly IndexedPacket[], stretches: readonly Stretch[]): Stretch[][] {
  const runs: Stretch[][] = [];
  for (const stretch of stretches) {
    const run = runs.at(-1);
    const skipped = packets.slice(run?.at(-1)?.last ?? stretch.first, stretch.first);
    const skippedBytes = skipped.reduce((sum, { sizeBytes }) => sum + sizeBytes + BYTES_PER_SKIPPED_PACKET, 0);
    if (run && skippedBytes <= MAX_SKIPPED_BYTES) run.push(stretch);
    else runs.push([stretch]);
  }
  return runs;
}
