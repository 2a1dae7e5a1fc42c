import type { SilenceTracker } from '@hushcut/silence/pure';
import { type CutList, type ListedChapter, type TimeMap, toSeconds } from '@hushcut/timeline';
import type { Transcript } from '@hushcut/words';
import type { PlacedFile, PlacedPart } from './placement.js';

export type LevelSummary = Pick<SilenceTracker, 'thresholdDb' | 'floorDb' | 'noiseFloorDb' | 'speechDb'>;

/** What a recording's own sound showed. */
export interface Findings {
  readonly levels: LevelSummary;
  readonly silenceCount: number;
  readonly words?: WordOutcome;
}

export type WordOutcome = Pick<DetectResult, 'transcript' | 'cutWordCount'>;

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
  /** With a transcript: how many of its words are mostly gone, whether they were marked or an edit took them. */
  readonly cutWordCount?: number;
  /** That transcript, with marks only on words that are not in the result, and the others' `fate`. It suits `writeCaptions`. */
  readonly transcript?: Transcript;
  /** The given chapters, or else the source's, at their times in the result. */
  readonly chapters?: readonly ListedChapter[];
  /** Of a joined input: where each part lies. */
  readonly parts?: readonly PlacedPart[];
  /** Of a mixed input: where each file lies. */
  readonly files?: readonly PlacedFile[];
}

/** Stands for digital silence, as JSON has no -Infinity. */
const LOWEST_DB = -120;

export function detectResult(map: TimeMap, { levels, silenceCount, words }: Findings): DetectResult {
  const { thresholdDb, floorDb, noiseFloorDb, speechDb } = levels;
  return {
    cutList: map.toCutList(),
    inputSeconds: toSeconds(map.settledFlicks - map.originFlicks),
    outputSeconds: toSeconds(map.outputFlicks),
    cutCount: map.cutCount,
    silenceCount,
    ...words,
    thresholdDb,
    ...(noiseFloorDb === undefined ? {} : { noiseFloorDb }),
    ...(speechDb === undefined ? {} : { speechDb }),
    ...(floorDb === undefined ? {} : { floorDb: Math.max(floorDb, LOWEST_DB) }),
  };
}
