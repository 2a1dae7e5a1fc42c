// A dissolve takes the first frames after a cut, and lays them over the first frames that were cut. The cutter marks
// both kinds in the low bits of their timestamps, and ffmpeg blends by those marks:
//
//   0        shown as it is        2k       shown, at step k of a dissolve
//   1        lead-in               2k + 1   not shown, but under the frames from step k on

import { FLICKS_PER_SECOND, FrameSnapper, type TimeMap, toFlicks } from '@hushcut/timeline';
import { OUTPUT_ORIGIN_SECONDS } from '../clock.js';
import type { VideoTrack } from '../video-track.js';
import type { Frame } from './frame.js';

/** Each step takes a filter. A longer dissolve has several frames at each. */
const MAX_STEPS = 31;
export const MARK_COUNT = 2 * (MAX_STEPS + 1);

type Dissolving = Pick<VideoTrack, 'frameRate' | 'dissolveSeconds'>;

const frameCountOf = ({ frameRate, dissolveSeconds = 0 }: Dissolving): number =>
  Math.round(toFlicks(dissolveSeconds) / FrameSnapper.cellFlicks(frameRate));

/** A timestamp's mark is its remainder by this. */
export const markCountOf = (track: Dissolving): number => (frameCountOf(track) > 0 ? MARK_COUNT : 2);

/**
 * ffmpeg's filters that blend the marked frames, and pass on only those to show. None if the track has no dissolves.
 * A blended frame may be held until the first plain one after it. `ticks` is how many of their timestamps make a second.
 */
export function dissolveFilters(track: Dissolving, ticks = FLICKS_PER_SECOND): string[] {
  const steps = Array.from({ length: Math.min(frameCountOf(track), MAX_STEPS) }, (_, at) => at + 1);
  if (steps.length === 0) return [];
  const mark = `mod(pts,${MARK_COUNT})`;
  const markByTime = `mod(floor(t*${ticks}+0.5),${MARK_COUNT})`;
  // A blend's opacity is fixed, and an expression in its place is far slower. So each step has a blend of its own.
  const blends = steps.map((step) => {
    // In 256ths the arithmetic is exact, so what does not move does not change.
    const opacity = Math.round((256 * step) / (steps.length + 1)) / 256;
    // Older versions also ask this of the frames underneath, whose marks are odd. They get the last answer.
    const enable = `if(mod(${markByTime},2),ld(0),st(0,eq(${markByTime},${2 * step})))`;
    // Without `repeatlast=0`, timestamps would be rounded to microseconds.
    const blend = `blend=all_opacity=${opacity}:repeatlast=0:enable='${enable}'`;
    return `[over${step}];[odd${step}]select='lte(${mark},${2 * step + 1})'[under${step}];[over${step}][under${step}]${blend}`;
  });
  const graph = [
    `select='not(eq(${mark},1))',split[even][odd]`,
    // Plain frames go underneath too: a blend waits for both its inputs, and a still that is cut short has no others.
    `[odd]select='mod(pts,2)+not(${mark})',setpts='PTS+1-mod(PTS,2)',split=${steps.length}[odd${steps.join('][odd')}]`,
    `[even]select='not(mod(pts,2))'${blends.join('')}`,
  ];
  return [graph.join(';')];
}

/** Marks one track's frames. A dissolve is over by the last frame before the next cut, and before any still. */
export class Dissolver {
  readonly #map: TimeMap;
  readonly #cellFlicks: number;
  /** Up to the end of the first plain frame. */
  readonly #lengthFlicks: number;
  readonly #stepCount: number;
  /** The last segment that starts before the last frame ended. */
  #segmentIndex = -1;
  #followsCut = false;
  /** The dissolve that is under way, in the output. */
  #span: { readonly startFlicks: number; readonly lengthFlicks: number } | undefined;

  private constructor(track: Dissolving, map: TimeMap) {
    this.#map = map;
    this.#cellFlicks = FrameSnapper.cellFlicks(track.frameRate);
    this.#lengthFlicks = (frameCountOf(track) + 1) * this.#cellFlicks;
    this.#stepCount = Math.min(frameCountOf(track), MAX_STEPS);
  }

  /** Undefined if the track has no dissolves. */
  static open(track: Dissolving, map: TimeMap): Dissolver | undefined {
    return frameCountOf(track) > 0 ? new Dissolver(track, map) : undefined;
  }

  /** Whether the map tells if a cut falls inside the frame, and if a dissolve that starts with it has room. */
  canMark({ endFlicks = Infinity }: Frame): boolean {
    const { segments, settledFlicks } = this.#map;
    const last = segments.at(-1);
    const mayGrow = last?.endFlicks === settledFlicks && last.startFlicks < endFlicks;
    const isShort = mayGrow && last.outputEndFlicks - last.outputStartFlicks < this.#lengthFlicks;
    return settledFlicks >= endFlicks && !isShort;
  }

  /** Call in display order, once the frame is placed. */
  mark({ packet, endFlicks = 0, outputFlicks }: Frame): number | undefined {
    const { segments } = this.#map;
    // Cuts follow the first video track, so another's frame may reach a little past one.
    const reachFlicks = endFlicks - this.#cellFlicks / 4;
    while ((segments[this.#segmentIndex + 1]?.startFlicks ?? Infinity) < reachFlicks) this.#segmentIndex++;
    const segment = segments[this.#segmentIndex];
    if (!segment) return undefined;
    const endsInCut = segment.endFlicks < reachFlicks;
    if (outputFlicks === undefined) {
      this.#followsCut ||= endsInCut;
      const step = this.#stepAt(
        (packet.pts - segment.endFlicks) / segment.speed + this.#cellFlicks,
        this.#lengthFlicks,
      );
      return endsInCut && step <= this.#stepCount ? 2 * step + 1 : undefined;
    }
    const startFlicks = outputFlicks - toFlicks(OUTPUT_ORIGIN_SECONDS);
    if (this.#followsCut) {
      const roomFlicks = segment.outputEndFlicks - startFlicks;
      this.#span = { startFlicks, lengthFlicks: Math.min(this.#lengthFlicks, roomFlicks) };
    }
    this.#followsCut = endsInCut;
    if (!this.#span) return endsInCut ? 0 : undefined;
    const shownUntilFlicks = Math.max(startFlicks + this.#cellFlicks, this.#map.toOutputFlicks(endFlicks));
    const step = this.#stepAt(shownUntilFlicks - this.#span.startFlicks, this.#span.lengthFlicks);
    if (step <= this.#stepCount) return 2 * step;
    this.#span = undefined;
    return 0;
  }

  #stepAt(passedFlicks: number, lengthFlicks: number): number {
    return Math.max(1, Math.round(((this.#stepCount + 1) * passedFlicks) / lengthFlicks));
  }
}
