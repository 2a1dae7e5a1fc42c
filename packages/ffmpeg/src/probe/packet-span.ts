import type { Rational, StreamInfo } from './types.js';

interface Track {
  readonly timeBase: Rational;
  startTicks: number;
  endTicks: number;
  /** Where a packet with no timestamp falls. */
  nextTicks: number;
}

/** The time from the start of the earliest packet to the end of the latest, in a few numbers for each stream. */
export class PacketSpan {
  readonly #tracks = new Map<number, Track>();

  constructor(streams: readonly StreamInfo[]) {
    // Covers and data can be on a clock of their own.
    const timed = streams.filter(({ type, disposition }) => type !== 'data' && !disposition.attachedPic);
    for (const { index, timeBase } of timed) {
      if (timeBase) this.#tracks.set(index, { timeBase, startTicks: Infinity, endTicks: -Infinity, nextTicks: 0 });
    }
  }

  add(streamIndex: number, ticks: number | undefined, durationTicks = 0): void {
    const track = this.#tracks.get(streamIndex);
    if (!track) return;
    const startTicks = ticks ?? track.nextTicks;
    track.nextTicks = startTicks + durationTicks;
    track.startTicks = Math.min(track.startTicks, startTicks);
    track.endTicks = Math.max(track.endTicks, track.nextTicks);
  }

  get seconds(): number {
    let [start, end] = [Infinity, -Infinity];
    for (const { timeBase, startTicks, endTicks } of this.#tracks.values()) {
      start = Math.min(start, (startTicks * timeBase.num) / timeBase.den);
      end = Math.max(end, (endTicks * timeBase.num) / timeBase.den);
    }
    return Math.max(0, end - start);
  }
}
