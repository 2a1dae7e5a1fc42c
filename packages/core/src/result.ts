import { type CutList, type TimeMap, toSeconds } from '@hushcut/timeline';
import type { DetectionStage } from './detect/detection-stage.js';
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
  /** The threshold used, in dBFS. With `auto` on a stream, the last one. A `detector` does not go by it. */
  readonly thresholdDb: number;
  /** The usual level of the pauses, in dBFS; -120 for digital silence. Absent if the input is under 0.2 s. */
  readonly noiseFloorDb?: number;
  /** The level of the louder syllables, or of whatever else is heard, in dBFS. Absent if nothing is. */
  readonly speechDb?: number;
  /** The level of the quietest stretch of `minSilenceSeconds`, at least -120. Absent if the input is shorter. */
  readonly floorDb?: number;
}

export interface RemoveResult extends DetectResult {
  readonly route: RouteName;
  readonly routeReason: string;
  /** Over all video tracks. */
  readonly copiedFrames: number;
  readonly encodedFrames: number;
  /** How many audio tracks kept their packets. The others were encoded. */
  readonly copiedAudioTracks: number;
  /** Why sound was encoded or, if none was, why it could be copied. */
  readonly audioReason: string;
}

/** Stands for digital silence, as JSON has no -Infinity. */
const LOWEST_DB = -120;

export function detectResult(map: TimeMap, { levels, silenceCount }: DetectionStage): DetectResult {
  const { thresholdDb, floorDb, noiseFloorDb, speechDb } = levels;
  return {
    cutList: map.toCutList(),
    inputSeconds: toSeconds(map.settledFlicks),
    outputSeconds: toSeconds(map.outputFlicks),
    cutCount: map.cutCount,
    silenceCount,
    thresholdDb,
    ...(noiseFloorDb === undefined ? {} : { noiseFloorDb }),
    ...(speechDb === undefined ? {} : { speechDb }),
    ...(floorDb === undefined ? {} : { floorDb: Math.max(floorDb, LOWEST_DB) }),
  };
}
