import { type CutList, type TimeMap, toSeconds } from '@hushcut/timeline';
import type { Decider } from './pipeline/decider.js';
import type { RouteName } from './plan/route.js';

export interface DetectResult {
  /** The cuts as they are made: on frame boundaries, where there is video. */
  readonly cutList: CutList;
  readonly inputSeconds: number;
  readonly outputSeconds: number;
  /** Stretches removed, at the start and end included. */
  readonly cutCount: number;
  /** Silences found. One that the margins cover gives no cut. */
  readonly silenceCount: number;
  readonly thresholdDb: number;
  /** The level of the quietest stretch of `minSilenceSeconds`. Absent if the input is shorter than that. */
  readonly floorDb?: number;
}

export interface RemoveResult extends DetectResult {
  readonly route: RouteName;
  readonly routeReason: string;
  /** Over all video tracks. */
  readonly copiedFrames: number;
  readonly encodedFrames: number;
}

export function detectResult(map: TimeMap, decider: Decider): DetectResult {
  return {
    cutList: map.toCutList(),
    inputSeconds: toSeconds(map.settledFlicks),
    outputSeconds: toSeconds(map.outputFlicks),
    cutCount: map.cutCount,
    silenceCount: decider.silenceCount,
    thresholdDb: decider.settings.thresholdDb,
    ...(decider.floorDb === undefined ? {} : { floorDb: decider.floorDb }),
  };
}
