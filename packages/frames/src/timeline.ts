import { codecObstacle } from '@hushcut/cut/internal';
import type { VideoIndex } from '@hushcut/ffmpeg/internal';
import { countingArgs } from './args.js';
import type { Opening } from './runner.js';

/** Containers whose clock may jump. ffmpeg closes a gap of over 10 s, and counts from the first stream that it reads. */
const BROADCAST_CONTAINERS = /mpeg|ogg|hls/;
const MAX_BROADCAST_GAP_SECONDS = 10;

/** The frames of a full decode, by index. */
export interface Timeline {
  /** From the recording's start. They never fall. */
  readonly seconds: readonly number[];
  /** Each frame's place among the packets. Absent if only a decode from the start can find the frame. */
  readonly positions?: readonly number[];
}

/** The time of the packet at this place in decode order, from the recording's start. */
export function packetSeconds({ packets, stream, format }: VideoIndex, position: number): number {
  const { num, den } = stream.timeBase ?? { num: 1, den: 1 };
  const startTicks = Math.round(((format.startSeconds ?? 0) * den) / num);
  return (((packets[position]?.pts ?? Number.NaN) - startTicks) * num) / den;
}

/** Whether the timestamps rise once a decoder has reordered them, with none before the first or across a keyframe. */
function isOrderly({ packets, stream }: VideoIndex): boolean {
  const firstPts = packets[0]?.pts ?? 0;
  const held: number[] = [];
  let shownPts = -Infinity;
  for (const { pts, keyframe, isHidden } of packets) {
    if (pts === undefined || pts <= shownPts || held.includes(pts) || (pts < firstPts && !isHidden)) return false;
    const place = held.findLastIndex((other) => other < pts) + 1;
    if (keyframe && place < held.length) return false;
    held.splice(place, 0, pts);
    if (held.length > (stream.reorderDepth ?? 0)) shownPts = held.shift() as number;
  }
  return true;
}

/** The timeline as the packets give it, or why they cannot. */
export function indexedTimeline(source: VideoIndex): Timeline | string {
  const { packets, stream, format } = source;
  const doubt = codecObstacle(stream.codec) ?? source.doubt;
  if (doubt) return doubt;
  if (!packets[0]?.keyframe) return 'the video does not start with a keyframe';
  if (!isOrderly(source)) return 'its timestamps are missing, repeated or out of order';
  const ptsAt = (position: number): number => packets[position]?.pts ?? 0;
  const inDecodeOrder = [...packets.keys()].filter((position) => !packets[position]?.isHidden);
  const positions = inDecodeOrder.toSorted((a, b) => ptsAt(a) - ptsAt(b));
  const seconds = positions.map((position) => packetSeconds(source, position));
  const jumps = (time: number, index: number): boolean =>
    time - (seconds[index - 1] ?? time) > MAX_BROADCAST_GAP_SECONDS;
  if (BROADCAST_CONTAINERS.test(format.name) && seconds.some(jumps)) return 'its timestamps jump';
  // B frames that were stored with their decode times look like this. MPEG-2 declares a delay even without any.
  const mayHideOrder =
    Boolean(stream.reorderDepth) &&
    stream.codec !== 'mpeg2video' &&
    positions.every((position, index) => position === inDecodeOrder[index]);
  return mayHideOrder ? { seconds } : { seconds, positions };
}

/** The timeline as a full decode gives it. */
export async function decodedTimeline(opening: Opening): Promise<Timeline> {
  const { format, stream } = opening.source;
  const { seconds } = await opening.runner.listFrames(countingArgs(opening));
  const lateSeconds = (stream.startSeconds ?? Number.NaN) - (format.startSeconds ?? Number.NaN);
  const offsetSeconds = (BROADCAST_CONTAINERS.test(format.name) && lateSeconds) || 0;
  let latest = -Infinity;
  for (const [index, time] of seconds.entries()) {
    latest = Math.max(latest, time + offsetSeconds);
    seconds[index] = latest;
  }
  return { seconds };
}
